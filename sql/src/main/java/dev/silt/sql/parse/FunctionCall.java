package dev.silt.sql.parse;

import dev.silt.engine.schema.Names;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** A call of a scalar, aggregate, window or table function. {@code count(*)} has no arguments. */
public final class FunctionCall extends SqlCall {
    private final String name;
    private final List<SqlNode> arguments;
    private final boolean distinct;
    private final SqlNodeList order;
    private final boolean withinGroup;
    private final @Nullable SqlNode filter;
    private final @Nullable SqlNode window;

    FunctionCall(
            SqlIdentifier name,
            List<SqlNode> arguments,
            boolean distinct,
            SqlNodeList order,
            boolean withinGroup,
            @Nullable SqlNode filter,
            @Nullable SqlNode window) {
        super(name.getParserPosition());
        this.name = Names.fold(String.join(".", name.names)).replaceFirst("^pg_catalog\\.", "");
        this.arguments = arguments;
        this.distinct = distinct;
        this.order = order;
        this.withinGroup = withinGroup;
        this.filter = filter;
        this.window = window;
    }

    /** In lower case. */
    public String name() {
        return name;
    }

    public boolean isDistinct() {
        return distinct;
    }

    public SqlNodeList order() {
        return order;
    }

    public boolean isWithinGroup() {
        return withinGroup;
    }

    public @Nullable SqlNode filter() {
        return filter;
    }

    /** A window's name or definition. */
    public @Nullable SqlNode window() {
        return window;
    }

    @Override
    public SqlOperator getOperator() {
        return Term.OPERATOR;
    }

    @Override
    public List<SqlNode> getOperandList() {
        return arguments;
    }

    @Override
    public SqlNode clone(SqlParserPos position) {
        return this;
    }
}

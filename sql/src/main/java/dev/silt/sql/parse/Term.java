package dev.silt.sql.parse;

import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.parser.SqlParserPos;

/** A literal or an operation, untyped and as it was written. */
public final class Term extends SqlCall {
    /** What a term is. Its name is a literal's text or an operator's symbol. */
    public enum Form {
        NUMBER,
        STRING,
        BOOLEAN,
        NULL,
        DEFAULT,
        PARAMETER,
        OPERATOR,
        AND,
        OR,
        NOT,
        IS_NULL,
        IS_TRUE,
        NOT_DISTINCT,
        /** A value, then a list or a query. IN is {@code = ANY}. */
        ANY,
        ALL,
        EXISTS,
        ROW,
        LIST,
        /** An array, then an index. */
        SUBSCRIPT,
        /** A record, whose field it names. */
        FIELD,
        /** {@code ARRAY(query)}. */
        COLLECT
    }

    static final SqlOperator OPERATOR = new SqlSpecialOperator("TERM", SqlKind.OTHER);

    private final Form form;
    private final String name;
    private final List<SqlNode> operands;

    public Term(Form form, String name, List<SqlNode> operands, SqlParserPos position) {
        super(position);
        this.form = form;
        this.name = name;
        this.operands = operands;
    }

    public Form form() {
        return form;
    }

    public String name() {
        return name;
    }

    @Override
    public SqlOperator getOperator() {
        return OPERATOR;
    }

    @Override
    public List<SqlNode> getOperandList() {
        return operands;
    }

    @Override
    public SqlNode clone(SqlParserPos position) {
        return this;
    }
}

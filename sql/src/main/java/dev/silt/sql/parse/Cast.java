package dev.silt.sql.parse;

import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.parser.SqlParserPos;

/** {@code CAST(x AS type)}, {@code x::type} or {@code type 'text'}. */
public final class Cast extends SqlCall {
    private final SqlNode value;
    private final TypeName type;
    private final boolean toArray;

    Cast(SqlNode value, TypeName type, boolean toArray, SqlParserPos position) {
        super(position);
        this.toArray = toArray;
        this.value = value;
        this.type = type;
    }

    public SqlNode value() {
        return value;
    }

    /** If so, the type is that of the elements. */
    public boolean isToArray() {
        return toArray;
    }

    public TypeName type() {
        return type;
    }

    @Override
    public SqlOperator getOperator() {
        return Term.OPERATOR;
    }

    @Override
    public List<SqlNode> getOperandList() {
        return List.of(value);
    }

    @Override
    public SqlNode clone(SqlParserPos position) {
        return this;
    }
}

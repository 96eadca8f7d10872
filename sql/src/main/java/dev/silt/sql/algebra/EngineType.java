package dev.silt.sql.algebra;

import dev.silt.engine.type.DataType;
import org.apache.calcite.rel.type.RelDataTypeImpl;
import org.apache.calcite.sql.type.SqlTypeName;

/** An engine type inside Calcite, which never looks into it. All types allow NULL, so that no rule relies on less. */
final class EngineType extends RelDataTypeImpl {
    private final DataType type;

    EngineType(DataType type) {
        this.type = type;
        computeDigest();
    }

    DataType type() {
        return type;
    }

    @Override
    public SqlTypeName getSqlTypeName() {
        return SqlTypeName.OTHER;
    }

    @Override
    public boolean isNullable() {
        return true;
    }

    @Override
    protected void generateTypeString(StringBuilder text, boolean withDetail) {
        text.append("SILT ").append(type);
    }
}

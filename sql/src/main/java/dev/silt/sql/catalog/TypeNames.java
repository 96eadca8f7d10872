package dev.silt.sql.catalog;

import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;

/** Types as the standard and PostgreSQL's catalogs spell them. */
public final class TypeNames {
    private TypeNames() {}

    public static String standard(DataType type) {
        return switch (type.kind()) {
            case DOUBLE -> "double precision";
            case DECIMAL -> "numeric";
            case VARCHAR -> "character varying";
            case VARBINARY -> "bytea";
            case TIME -> "time without time zone";
            case TIMESTAMP -> "timestamp without time zone";
            case TIMESTAMPTZ -> "timestamp with time zone";
            default -> Names.fold(type.kind().name());
        };
    }
}

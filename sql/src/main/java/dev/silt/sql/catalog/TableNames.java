package dev.silt.sql.catalog;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.schema.Names;
import dev.silt.sql.parse.ErrorPlaces;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlIdentifier;

/** How names in SQL map to stored names. Users' tables are in the schema {@code public}, which is not stored. */
public final class TableNames {
    public static final String DATABASE = "silt";
    public static final String USER_SCHEMA = "public";

    public static final String POSTGRES_SCHEMA = "pg_catalog";
    private static final Set<String> OWN_SCHEMAS = Set.of("system", "information_schema", POSTGRES_SCHEMA);

    private TableNames() {}

    public static String of(SqlIdentifier identifier) {
        List<String> parts = identifier.names;
        if (parts.size() == 3 && Names.match(parts.getFirst(), DATABASE)) {
            parts = parts.subList(1, 3);
        }
        if (parts.size() == 1 || (parts.size() == 2 && Names.match(parts.getFirst(), USER_SCHEMA))) {
            return parts.getLast();
        } else if (parts.size() == 2 && OWN_SCHEMAS.contains(Names.fold(parts.getFirst()))) {
            return String.join(".", parts);
        }
        throw ErrorPlaces.error(
                identifier,
                ErrorCode.UNKNOWN_TABLE,
                "there is no table \"%s\"; the schemas are public, system, information_schema and pg_catalog"
                        .formatted(String.join(".", parts)));
    }

    /** The name of a table or view that a user may create or change. */
    public static String ofUser(SqlIdentifier identifier) {
        String name = of(identifier);
        if (!schema(name).equals(USER_SCHEMA)) {
            throw ErrorPlaces.error(
                    identifier,
                    ErrorCode.INVALID_QUERY,
                    "\"%s\" is in a schema that only Silt changes".formatted(name));
        }
        return name;
    }

    public static String schema(String name) {
        String prefix = Names.fold(name.substring(0, Math.max(0, name.indexOf('.'))));
        return OWN_SCHEMAS.contains(prefix) ? prefix : USER_SCHEMA;
    }

    public static String withoutSchema(String name) {
        return schema(name).equals(USER_SCHEMA) ? name : name.substring(name.indexOf('.') + 1);
    }

    public static boolean isHidden(String name) {
        return Names.fold(name).startsWith("system.$");
    }
}

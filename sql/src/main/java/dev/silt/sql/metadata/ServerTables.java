package dev.silt.sql.metadata;

import dev.silt.engine.type.DataType;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.spi.SystemTable;
import java.util.List;
import java.util.stream.Stream;

/** The catalog's tables that are the same on every server. */
final class ServerTables {
    static final long BTREE_OID = 403;

    private static final long DATABASE_OID = 16_383;
    private static final long TABLESPACE_OID = 1663;
    private static final int UTF8 = 6;

    static final List<SystemTable> ALL = List.of(
            namespaces(),
            schemata(),
            types(),
            database(),
            roles(),
            one("pg_am", BTREE_OID)
                    .text("amname", _ -> "btree")
                    .text("amtype", _ -> "i")
                    .build(),
            one("pg_tablespace", TABLESPACE_OID)
                    .text("spcname", _ -> "pg_default")
                    .oid("spcowner", _ -> Relations.OWNER_OID)
                    .unsetArrays("spcacl spcoptions")
                    .build());

    /** A type, or the array of it that a parameter may be. */
    private record Type(PostgresType element, boolean array) {}

    private ServerTables() {}

    static String storage(PostgresType type) {
        return type.length() > 0 ? "p" : type == PostgresType.NUMERIC ? "m" : "x";
    }

    private static Stream<String> schemaNames() {
        return Relations.SCHEMAS.keySet().stream().sorted();
    }

    private static SystemTable namespaces() {
        return new TableBuilder<>("pg_namespace", ServerTables::schemaNames)
                .oid("oid", Relations.SCHEMAS::get)
                .text("nspname", name -> name)
                .oid("nspowner", _ -> Relations.OWNER_OID)
                .unsetArrays("nspacl")
                .build();
    }

    private static SystemTable schemata() {
        return new TableBuilder<>("information_schema.schemata", ServerTables::schemaNames)
                .text("catalog_name", _ -> TableNames.DATABASE)
                .text("schema_name", name -> name)
                .text("schema_owner", _ -> Relations.OWNER)
                .build();
    }

    private static SystemTable types() {
        return new TableBuilder<Type>(
                        "pg_type",
                        () -> Stream.of(PostgresType.values())
                                .flatMap(type -> Stream.of(new Type(type, false), new Type(type, true))))
                .oid("oid", type -> type.array ? type.element.arrayOid() : type.element.oid())
                .text("typname", type -> (type.array ? "_" : "") + type.element.catalogName())
                .oid("typnamespace", _ -> Relations.SCHEMAS.get(TableNames.POSTGRES_SCHEMA))
                .oid("typowner", _ -> Relations.OWNER_OID)
                .small("typlen", type -> type.array ? -1 : type.element.length())
                .text("typtype", _ -> "b")
                .text("typcategory", type -> type.array ? "A" : category(type.element.type()))
                .flag("typisdefined", _ -> true)
                .text("typdelim", _ -> ",")
                .oid("typelem", type -> type.array ? type.element.oid() : 0)
                .oid("typarray", type -> type.array ? 0 : type.element.arrayOid())
                .text("typinput", type -> type.array ? "array_in" : type.element.catalogName() + "in")
                .text("typstorage", type -> type.array ? "x" : storage(type.element))
                .flag("typnotnull", _ -> false)
                .oid("typrelid typbasetype typcollation", _ -> 0)
                .integer("typtypmod", _ -> PostgresType.NO_MODIFIER)
                .integer("typndims", _ -> 0)
                .text("typdefault", _ -> null)
                .unsetArrays("typacl")
                .build();
    }

    private static String category(DataType type) {
        return switch (type.kind()) {
            case BOOLEAN -> "B";
            case VARCHAR -> "S";
            case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> "D";
            case INTERVAL -> "T";
            default -> type.isNumeric() ? "N" : "U";
        };
    }

    private static SystemTable database() {
        return one("pg_database", DATABASE_OID)
                .text("datname", _ -> TableNames.DATABASE)
                .oid("datdba", _ -> Relations.OWNER_OID)
                .integer("encoding", _ -> UTF8)
                .text("datlocprovider", _ -> "c")
                .flag("datistemplate", _ -> false)
                .flag("datallowconn", _ -> true)
                .integer("datconnlimit", _ -> -1)
                .oid("dattablespace", _ -> TABLESPACE_OID)
                .text("datcollate datctype", _ -> "C")
                .text("daticulocale datcollversion", _ -> null)
                .unsetArrays("datacl")
                .build();
    }

    private static SystemTable roles() {
        return one("pg_roles", Relations.OWNER_OID)
                .text("rolname", _ -> Relations.OWNER)
                .flag("rolinherit rolcanlogin", _ -> true)
                .flag("rolsuper rolcreaterole rolcreatedb rolreplication rolbypassrls", _ -> false)
                .integer("rolconnlimit", _ -> -1)
                .column("rolvaliduntil", DataType.TIMESTAMPTZ, _ -> null)
                .unsetArrays("rolconfig")
                .build();
    }

    private static TableBuilder<Long> one(String name, long oid) {
        return new TableBuilder<>(name, () -> Stream.of(oid)).oid("oid", each -> each);
    }
}

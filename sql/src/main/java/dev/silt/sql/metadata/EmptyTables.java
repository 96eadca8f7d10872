package dev.silt.sql.metadata;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.catalog.StatementCatalog;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The catalog's tables of objects that Silt cannot have. */
final class EmptyTables {
    /** A table's name, then its columns. A column is text, or has the letter of its type after a colon. */
    private static final String DEFINITIONS = """
            pg_auth_members roleid:o member:o grantor:o admin_option:b;
            pg_collation oid:o collname collnamespace:o collowner:o collprovider collisdeterministic:b collencoding:i
              collcollate collctype colliculocale collversion;
            pg_description objoid:o classoid:o objsubid:i description;
            pg_enum oid:o enumtypid:o enumsortorder:i enumlabel;
            pg_extension oid:o extname extowner:o extnamespace:o extrelocatable:b extversion extconfig:O extcondition:T;
            pg_foreign_server oid:o srvname srvowner:o srvfdw:o srvtype srvversion srvacl:T srvoptions:T;
            pg_foreign_table ftrelid:o ftserver:o ftoptions:T;
            pg_inherits inhrelid:o inhparent:o inhseqno:i inhdetachpending:b;
            pg_matviews schemaname matviewname matviewowner tablespace hasindexes:b ispopulated:b definition;
            pg_partitioned_table partrelid:o partstrat partnatts:i partdefid:o partattrs:S partexprs;
            pg_policy oid:o polname polrelid:o polcmd polpermissive:b polroles:O polqual polwithcheck;
            pg_proc oid:o proname pronamespace:o proowner:o prolang:o prokind prosecdef:b proisstrict:b proretset:b
              provolatile proparallel pronargs:i prorettype:o proargtypes:O proallargtypes:O proargmodes:T proargnames:T
              prosrc proacl:T;
            pg_publication oid:o pubname pubowner:o puballtables:b pubinsert:b pubupdate:b pubdelete:b pubtruncate:b
              pubviaroot:b;
            pg_publication_namespace oid:o pnpubid:o pnnspid:o;
            pg_publication_rel oid:o prpubid:o prrelid:o prqual prattrs:S;
            pg_range rngtypid:o rngsubtype:o rngmultitypid:o rngcollation:o rngsubopc:o;
            pg_rewrite oid:o rulename ev_class:o ev_type ev_enabled is_instead:b ev_qual ev_action;
            pg_sequence seqrelid:o seqtypid:o seqstart:o seqincrement:o seqmax:o seqmin:o seqcache:o seqcycle:b;
            pg_shdescription objoid:o classoid:o description;
            pg_statistic_ext oid:o stxrelid:o stxname stxnamespace:o stxowner:o stxstattarget:i stxkeys:S stxkind:T
              stxexprs;
            pg_trigger oid:o tgrelid:o tgparentid:o tgname tgfoid:o tgtype:i tgenabled tgisinternal:b tgconstrrelid:o
              tgconstraint:o tgdeferrable:b tginitdeferred:b""";

    private static final Map<String, DataType> TYPES = Map.of(
            "o",
            DataType.BIGINT,
            "i",
            DataType.INTEGER,
            "b",
            DataType.BOOLEAN,
            "O",
            ArrayText.of(TypeKind.BIGINT),
            "S",
            ArrayText.of(TypeKind.SMALLINT),
            "T",
            ArrayText.of(TypeKind.VARCHAR));

    static final List<SystemTable> ALL =
            Stream.of(DEFINITIONS.split(";\\s+")).map(EmptyTables::parse).toList();

    private EmptyTables() {}

    private static SystemTable parse(String definition) {
        List<String> words = List.of(definition.split("\\s+"));
        List<ResultColumn> columns = words.stream()
                .skip(1)
                .map(word -> word.split(":", -1))
                .map(parts -> new ResultColumn(
                        parts[0], parts.length == 1 ? DataType.VARCHAR : requireNonNull(TYPES.get(parts[1]))))
                .toList();
        return new SystemTable(TableNames.POSTGRES_SCHEMA + "." + words.getFirst(), columns, StatementCatalog.NO_ROWS);
    }
}

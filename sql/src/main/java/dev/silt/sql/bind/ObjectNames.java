package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.schema.Names;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Identifiers;
import dev.silt.sql.parse.TypeName;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/**
 * Binds the casts to {@code regclass} and its kin. In PostgreSQL such a value is an OID that prints as a name. Here it
 * is the OID where it is compared, cast to a number or given to a catalog's function, and the name everywhere else.
 */
final class ObjectNames {
    private static final String RELATION = "regclass";

    private final ExpressionBinder binder;
    private final String type;
    private final boolean nullIfAbsent;
    private final SqlNode value;

    ObjectNames(ExpressionBinder binder, FunctionCall cast) {
        RowCalls.requireArguments(cast, 1, 1);
        this.binder = binder;
        nullIfAbsent = cast.name().equals("to_" + RELATION);
        type = nullIfAbsent ? RELATION : cast.name();
        value = cast.getOperandList().getFirst();
    }

    private ObjectNames(ExpressionBinder binder, SqlNode relation) {
        this.binder = binder;
        nullIfAbsent = false;
        type = RELATION;
        value = relation;
    }

    static boolean isCast(SqlNode node) {
        return node instanceof FunctionCall call
                && (TypeName.OBJECT_NAMES.contains(call.name()) || call.name().equals("to_" + RELATION));
    }

    /** The OID of a relation that is given by its OID or its name. */
    static Expression relation(ExpressionBinder binder, SqlNode node) {
        return new ObjectNames(binder, node).oid();
    }

    Expression oid() {
        Expression given = Coercion.resolve(binder.comparable(value));
        if (type.equals("regproc")) {
            // The catalog lists no functions, and names those that it mentions.
            return FunctionCatalog.call(
                    "replace", List.of(given, Expression.Literal.of("pg_catalog."), Expression.Literal.of("")));
        } else if (given.type().kind() != TypeKind.VARCHAR) {
            return RowCalls.as(DataType.BIGINT, given);
        }
        Relations relations = binder.context.relations();
        ScalarFunction lookUp = binder.context.function((nullIfAbsent ? "to_" : "") + type, row -> {
            String name = row.getString(0);
            Long oid = name.matches("\\d{1,10}") ? Long.valueOf(name) : find(relations, name);
            if (oid != null) {
                row.setLong(oid);
            } else if (nullIfAbsent) {
                row.setNull();
            } else {
                throw new SiltException(
                        type.equals(RELATION) ? ErrorCode.UNKNOWN_TABLE : ErrorCode.NOT_FOUND,
                        "there is no %s \"%s\"".formatted(type.equals(RELATION) ? "table" : type.substring(3), name));
            }
        });
        return RowCalls.call(lookUp, DataType.BIGINT, given);
    }

    Expression name() {
        Expression oid = oid();
        if (type.equals("regproc")) {
            return oid;
        }
        Relations relations = binder.context.relations();
        ScalarFunction print = binder.context.function(type + "out", row -> {
            long number = row.getLong(0);
            row.setString(number == 0 ? "-" : Objects.requireNonNullElse(print(relations, number), "" + number));
        });
        return RowCalls.call(print, DataType.VARCHAR, oid);
    }

    private @Nullable Long find(Relations relations, String name) {
        if (type.equals(RELATION)) {
            Relations.Entry entry = relations.find(name);
            return entry == null ? null : entry.oid();
        } else if (type.equals("regnamespace")) {
            return Relations.SCHEMAS.get(Identifiers.split(name).getLast());
        }
        String wanted = Names.fold(name).replace("pg_catalog.", "");
        return Stream.of(PostgresType.values())
                .filter(each -> wanted.equals(each.catalogName())
                        || wanted.equals(PostgresType.format(each.oid(), PostgresType.NO_MODIFIER)))
                .map(each -> (long) each.oid())
                .findFirst()
                .orElse(null);
    }

    private @Nullable String print(Relations relations, long oid) {
        if (type.equals(RELATION)) {
            Relations.Entry entry = relations.find(oid);
            return entry == null
                    ? null
                    : (entry.isVisible() ? "" : entry.schema() + ".") + Identifiers.quote(entry.name());
        } else if (type.equals("regnamespace")) {
            return Relations.SCHEMAS.entrySet().stream()
                    .filter(schema -> schema.getValue() == oid)
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(null);
        }
        return PostgresType.format(oid, PostgresType.NO_MODIFIER);
    }
}

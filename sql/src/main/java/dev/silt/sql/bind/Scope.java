package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.schema.Names;
import dev.silt.sql.algebra.Conditions;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.sql.SqlIdentifier;
import org.jspecify.annotations.Nullable;

/** The columns that a FROM clause offers. */
record Scope(List<Field> fields) {
    /**
     * A column.
     *
     * @param table empty for a column of USING, which belongs to both sides
     * @param qualifiedOnly whether USING has hidden it from {@code *} and from unqualified names
     * @param keySize the number of columns in its table's primary key, if it is one of them; else 0
     */
    record Field(String table, String name, Expression value, boolean qualifiedOnly, int keySize) {
        Field withValue(Expression newValue) {
            return new Field(table, name, newValue, qualifiedOnly, keySize);
        }

        Field hidden() {
            return new Field(table, name, value, true, keySize);
        }
    }

    static final Scope EMPTY = new Scope(List.of());

    static Scope of(String table, List<String> names, List<Expression> values) {
        return new Scope(IntStream.range(0, names.size())
                .mapToObj(index -> new Field(table, names.get(index), values.get(index), false, 0))
                .toList());
    }

    Scope map(UnaryOperator<Expression> rewrite) {
        return new Scope(fields.stream()
                .map(field -> field.withValue(rewrite.apply(field.value())))
                .toList());
    }

    Scope plus(Scope other) {
        for (String table : other.fields.stream().map(Field::table).distinct().toList()) {
            if (!table.isEmpty() && !columnsOf(table).isEmpty()) {
                throw new SiltException(
                        ErrorCode.AMBIGUOUS_NAME,
                        "table name \"%s\" is used twice; give one an alias".formatted(table));
            }
        }
        return new Scope(Conditions.concat(fields, other.fields));
    }

    /** The columns of a table, or with null all that {@code *} stands for. */
    List<Field> columnsOf(@Nullable String table) {
        return fields.stream()
                .filter(field ->
                        table == null ? !field.qualifiedOnly() : field.table().equalsIgnoreCase(table))
                .toList();
    }

    @Nullable
    Field find(@Nullable String table, String name) {
        List<Field> matches = fields.stream()
                .filter(field -> field.name().length() == name.length() && Names.match(field.name(), name))
                .filter(field ->
                        table == null ? !field.qualifiedOnly() : field.table().equalsIgnoreCase(table))
                .toList();
        if (matches.size() > 1) {
            String choices = matches.stream()
                    .map(field -> field.table() + "." + field.name())
                    .collect(Collectors.joining(" or "));
            throw new SiltException(
                    ErrorCode.AMBIGUOUS_NAME, "column \"%s\" is ambiguous: it may be %s".formatted(name, choices));
        }
        return matches.isEmpty() ? null : matches.getFirst();
    }

    /** The table that a column's name mentions, if any. */
    static @Nullable String qualifier(SqlIdentifier column) {
        return column.names.size() > 1 ? column.names.get(column.names.size() - 2) : null;
    }
}

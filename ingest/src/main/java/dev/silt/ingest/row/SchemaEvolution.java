package dev.silt.ingest.row;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.Format;
import dev.silt.ingest.definition.DecodingOptions.UnknownFields;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.Inference;
import dev.silt.ingest.shape.TypeRules;
import dev.silt.ingest.value.ValueReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Works out the tables that events need. A table only ever grows: old and new shapes may arrive in any order. */
final class SchemaEvolution {
    /** A table's new schema, apart from the types, which are widened one by one. */
    record Plan(TableSchema schema, Map<String, DataType> widenings) {
        boolean changes(TableSchema current) {
            return !widenings.isEmpty() || !schema.equals(current);
        }

        void apply(Transaction transaction) {
            transaction.alterTable(schema.name(), schema);
            widenings.forEach((name, type) -> {
                Column column = transaction.table(schema.name()).schema().column(name);
                transaction.changeColumnType(schema.name(), column, type, values -> widen(values, column.type(), type));
            });
        }
    }

    private SchemaEvolution() {}

    /** Debezium's transforms add fields that start with two underscores. They are read only into declared columns. */
    static boolean isMirrored(String field, DecodingOptions options) {
        String sequence = options.sequenceColumn();
        return (!field.isEmpty() && !field.startsWith("__")) || (sequence != null && Names.match(field, sequence));
    }

    static List<Column> declaredColumns(Field shape, DecodingOptions options) {
        return shape.children().stream()
                .filter(field -> isMirrored(field.name(), options))
                .map(field -> column(field, options))
                .toList();
    }

    /** Columns for the members of the next object that a table with {@code existing} columns lacks. */
    static List<Column> inferredColumns(String table, List<Column> existing, JsonReader json, DecodingOptions options) {
        List<Inference.Guess> guesses = Inference.guess(json, options.format() == Format.DEBEZIUM).stream()
                .filter(guess -> isMirrored(guess.name(), options))
                .filter(guess -> existing.stream().noneMatch(column -> Names.match(column.name(), guess.name())))
                .toList();
        List<Column> columns = new ArrayList<>();
        for (Inference.Guess guess : guesses) {
            if (guess.type() == null) {
                String cure = existing.isEmpty()
                        ? "declare it with CREATE TABLE \"%s\" (%s)".formatted(table, outline(guesses))
                        : "declare it with ALTER TABLE \"%s\" ADD COLUMN \"%s\" …".formatted(table, guess.name());
                throw new SiltException(
                        ErrorCode.INVALID_DEFINITION,
                        "the event has no schema, and '%s' in column \"%s\" could be text, binary or a decimal: %s, then ALTER SOURCE … RETRY DEAD LETTERS"
                                .formatted(guess.example(), guess.name(), cure));
            }
            columns.add(Column.of(guess.name(), guess.type()));
        }
        return columns;
    }

    static Plan plan(TableSchema current, Field shape, DecodingOptions options) {
        Map<String, Field> fields = new HashMap<>();
        shape.children().forEach(field -> fields.put(Names.fold(field.name()), field));
        TableSchema schema = current;
        Map<String, DataType> widenings = new LinkedHashMap<>();
        for (Column column : current.columns()) {
            Field field = fields.get(Names.fold(column.name()));
            boolean mayBeNull = field == null || (field.optional() && options.format() != Format.CANAL);
            if (mayBeNull && !column.nullable() && !current.primaryKey().contains(column.id())) {
                schema = schema.withColumnChanged(column.withNullable(true));
            }
            DataType type = field == null ? column.type() : TypeRules.widened(column.type(), field);
            if (!type.equals(column.type())) {
                widenings.put(column.name(), type);
            }
        }
        if (options.unknownFields() == UnknownFields.ADD) {
            for (Column column : declaredColumns(shape, options)) {
                if (current.findColumn(column.name()) == null) {
                    schema = schema.withColumnAdded(
                            column.defaultValue().isNull(0) ? column.withNullable(true) : column);
                }
            }
        }
        return new Plan(schema, widenings);
    }

    /** Only a NOT NULL column takes the default: old rows of any other may as well hold NULL at the source. */
    private static Column column(Field field, DecodingOptions options) {
        Column column = Column.of(field.name(), field.type()).withNullable(field.optional());
        if (field.optional() || field.defaultJson() == null) {
            return column;
        }
        ValueVector value = ValueVector.create(field.type().layout(), 1);
        try {
            new ValueReader(field, field.type(), options)
                    .read(JsonReader.of(field.defaultJson().getBytes(UTF_8)), value);
        } catch (SiltException e) {
            throw e.in("the default of column \"%s\"".formatted(field.name()));
        }
        TypeKind kind = field.type().kind();
        // Debezium writes now() and its kin as the epoch.
        boolean computed = (kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ || kind == TypeKind.DATE)
                && ((Int64Vector) value).get(0) == 0;
        return computed ? column : new Column(0, field.name(), field.type(), false, value, value);
    }

    private static String outline(List<Inference.Guess> guesses) {
        return guesses.stream()
                .map(guess -> "\"%s\" %s".formatted(guess.name(), guess.type() == null ? "…" : guess.type()))
                .collect(Collectors.joining(", ", "", ", PRIMARY KEY (…)"));
    }

    private static ValueVector widen(ValueVector values, DataType from, DataType to) {
        if (from.kind() == TypeKind.REAL || (from.isInteger() && to.isInteger())) {
            return values;
        }
        ValueFormatter formatter = new ValueFormatter(from, ValueFormatter.Style.ISO);
        ValueParser parser = new ValueParser(to, ValueParser.Mode.EXACT);
        ValueVector widened = ValueVector.create(to.layout(), values.size());
        for (int row = 0; row < values.size(); row++) {
            if (values.isNull(row)) {
                widened.appendNull();
            } else {
                parser.parse(formatter.toString(values, row), widened);
            }
        }
        return widened;
    }
}

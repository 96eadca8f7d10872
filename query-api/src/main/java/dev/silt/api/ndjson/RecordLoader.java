package dev.silt.api.ndjson;

import com.fasterxml.jackson.core.JsonToken;
import dev.silt.api.input.ColumnNames;
import dev.silt.api.input.Destination;
import dev.silt.api.spelling.FieldParser;
import dev.silt.api.spelling.Spelling;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Turns records into rows. A member that a record lacks is absent from its row. */
final class RecordLoader implements JsonRecords.Visitor {
    private static final int BATCH_BYTES = 512 << 10;

    /** JSON's own numbers have a decimal point, however the file spells those in strings. */
    private record Target(Column column, ValueVector vector, FieldParser strings, FieldParser others) {}

    private final Destination destination;
    private final ColumnNames names;
    private final ChangeBatch batch;
    private final ChangeKind kind;
    private final List<Target> targets;
    private final Target[] required;
    private final Map<String, Target> targetsByName = new HashMap<>();
    private long batchBytes;

    RecordLoader(TableSchema schema, Function<Column, Spelling> spellings, Destination destination) {
        this.destination = destination;
        names = new ColumnNames(schema);
        batch = new ChangeBatch(schema);
        kind = Destination.kindFor(schema);
        targets = schema.columns().stream()
                .map(column -> new Target(
                        column,
                        batch.vector(Column.slotOf(schema.columns(), column.id())),
                        new FieldParser(column, spellings.apply(column)),
                        new FieldParser(column, Spelling.PLAIN)))
                .toList();
        // Under a key, the other columns may have a stored value to keep.
        required = targets.stream()
                .filter(target -> schema.isKeyless() || schema.primaryKey().contains(target.column.id()))
                .filter(target -> !target.column.nullable()
                        && target.column.defaultValue().isNull(0))
                .toArray(Target[]::new);
    }

    @Override
    public void member(String name, JsonToken token, TextBuffer value, long line) {
        Target target = target(name);
        if (target.vector.size() > batch.size()) {
            throw new SiltException(
                    ErrorCode.AMBIGUOUS_NAME, "the record names \"%s\" twice".formatted(target.column.name()));
        }
        batchBytes += value.length();
        if (token == JsonToken.VALUE_NULL) {
            if (!target.column.nullable()) {
                throw FieldParser.notNull(target.column);
            }
            target.vector.appendNull();
        } else if (target.column.type().kind() == TypeKind.VARBINARY) {
            ((BytesVector) target.vector).append(decodeBase64(target.column, token, value));
        } else {
            FieldParser parser = token == JsonToken.VALUE_STRING ? target.strings : target.others;
            parser.parse(value.data(), 0, value.length(), target.vector);
        }
    }

    @Override
    public void endRecord() {
        for (Target target : required) {
            if (target.vector.size() == batch.size()) {
                throw FieldParser.notNull(target.column);
            }
        }
        batch.endRow(kind);
        batchBytes += (long) Long.BYTES * targets.size();
    }

    @Override
    public void betweenRecords() {
        if (batchBytes >= BATCH_BYTES) {
            flush();
        }
    }

    void flush() {
        destination.add(batch);
        batch.clear();
        batchBytes = 0;
    }

    private Target target(String name) {
        Target target = targetsByName.get(name);
        if (target == null) {
            Column column = names.find(name);
            if (column == null) {
                throw names.unknown(name, "add it to the table");
            }
            target = targets.get(Column.slotOf(batch.columns(), column.id()));
            // A name has endless spellings, and a file may use them all.
            if (targetsByName.size() < 2 * TableSchema.MAX_COLUMNS) {
                targetsByName.put(name, target);
            }
        }
        return target;
    }

    private static byte[] decodeBase64(Column column, JsonToken token, TextBuffer value) {
        try {
            if (token == JsonToken.VALUE_STRING) {
                return Base64.getDecoder().decode(Arrays.copyOf(value.data(), value.length()));
            }
        } catch (IllegalArgumentException _) {
            // The failure below says what is expected.
        }
        throw new SiltException(
                ErrorCode.INVALID_VALUE,
                "column \"%s\": write VARBINARY as a string in base64".formatted(column.name()));
    }
}

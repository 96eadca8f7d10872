package dev.silt.ingest.row;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.Format;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The steps from which every format builds its changes. A row is first read, and then ended as some kind of change. */
public final class RowChanges {
    private final Workspace workspace;
    private final DecodingOptions options;
    private final boolean keysOnly;

    /** With {@code keysOnly}, a change has its key and nothing else: that tells which rows a bad record is about. */
    public RowChanges(Workspace workspace, DecodingOptions options, boolean keysOnly) {
        this.workspace = workspace;
        this.options = options;
        this.keysOnly = keysOnly;
    }

    /** Whether the object that comes next has a true {@code __deleted}. */
    public static boolean hasDeletedFlag(JsonReader json) {
        return json.findMember(RowReader.DELETED_FLAG) && RowReader.readFlag(json);
    }

    /** Reads the next object as the open row. Returns whether it is flagged as deleted. */
    public boolean read(TableWriter writer, @Nullable Field shape, JsonReader json) {
        int start = json.position();
        RowReader reader = reader(writer, shape);
        reader.read(json, writer.rows().batch());
        if (reader.hasUnknownFields() && !reader.isFlaggedDeleted()) {
            json.seek(start);
            TableSchema schema = writer.schema();
            for (Column column : SchemaEvolution.inferredColumns(schema.name(), schema.columns(), json, options)) {
                schema = schema.withColumnAdded(column);
            }
            workspace.settle().alterTable(schema.name(), schema);
            throw workspace.decodeAgain();
        }
        return reader.isFlaggedDeleted();
    }

    public boolean hasWholeKey(TableWriter writer, @Nullable Field shape) {
        return reader(writer, shape).hasWholeKey();
    }

    public void cancel(TableWriter writer) {
        writer.rows().batch().cancelRow();
    }

    /** Gives the open row the key values that it lacks from the next object. */
    public void completeKey(TableWriter writer, @Nullable Field keyShape, JsonReader key) {
        ChangeBatch scratch = writer.scratch();
        writer.readers(keyShape).key.read(key, scratch);
        ChangeBatch batch = writer.rows().batch();
        for (int slot : writer.keySlots()) {
            if (batch.vector(slot).size() == batch.size()
                    && scratch.vector(slot).size() > 0) {
                batch.vector(slot).appendFrom(scratch.vector(slot), 0);
            }
        }
    }

    /** Sets to NULL each column that the next object names and the open row lacks. */
    public void nullOmitted(TableWriter writer, JsonReader json) {
        ChangeBatch batch = writer.rows().batch();
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            json.readName();
            Column column = writer.schema().findColumn(json.textAsString());
            ValueVector vector = column == null ? null : batch.vector(Column.slotOf(batch.columns(), column.id()));
            if (vector != null && vector.size() == batch.size()) {
                vector.appendNull();
            }
            json.skipValue();
        }
    }

    public void upsert(TableWriter writer, @Nullable Field shape) {
        RowReader reader = reader(writer, shape);
        PendingRows rows = writer.rows();
        Column required = reader.nullButRequired();
        if (required != null) {
            throw new SiltException(
                    ErrorCode.NOT_NULL_VIOLATION,
                    "column \"%s\" is NOT NULL, but the value is null".formatted(required.name()));
        }
        if (!reader.hasWholeKey()) {
            requireKey(writer);
        }
        if (options.sequenceColumn() != null && !keysOnly) {
            requireSequence(writer, options.sequenceColumn());
        }
        boolean needsStored = !reader.unavailable().isEmpty();
        if (needsStored) {
            writer.requireKey("an update");
        }
        rows.end(writer.schema().isKeyless() ? ChangeKind.INSERT : ChangeKind.UPSERT, workspace.record(), needsStored);
    }

    /** Reads the key of the next object as the open row. False, with no row open, unless all of the key is there. */
    public boolean readDeleted(TableWriter writer, @Nullable Field shape, JsonReader json) {
        writer.requireKey("a delete");
        RowReader reader = keysOnly ? writer.readers(shape).key : writer.readers(shape).delete;
        ChangeBatch batch = writer.rows().batch();
        reader.read(json, batch);
        int sequence = writer.sequenceSlot();
        if (sequence >= 0 && batch.vector(sequence).size() > batch.size() && isFiller(writer)) {
            batch.vector(sequence).truncate(batch.size());
        }
        if (!reader.hasWholeKey()) {
            batch.cancelRow();
        }
        return reader.hasWholeKey();
    }

    public void delete(TableWriter writer) {
        requireKey(writer);
        writer.rows().end(ChangeKind.DELETE, workspace.record(), false);
    }

    /**
     * Ends the open row, which was read at {@code row}, as an update of the row whose earlier values stand at {@code
     * old}. If the key has changed, the earlier row is deleted.
     */
    public void update(TableWriter writer, @Nullable Field shape, JsonReader json, int row, int old) {
        writer.requireKey("an update");
        ValueVector[] oldKey =
                old < 0 || beginAlike(writer, shape, json, row, old) ? null : changedKey(writer, shape, json, old);
        if (oldKey != null && !keysOnly && !reader(writer, shape).unavailable().isEmpty()) {
            Transaction transaction = workspace.settle();
            json.seek(row);
            read(writer, shape, json);
            supply(writer, shape, MovedValues.stored(transaction, writer.schema(), oldKey));
        }
        upsert(writer, shape);
        if (oldKey != null) {
            ChangeBatch batch = writer.rows().batch();
            for (int i = 0; i < oldKey.length; i++) {
                batch.vector(writer.keySlots()[i]).appendFrom(oldKey[i], 0);
            }
            if (writer.sequenceSlot() >= 0) {
                ValueVector sequence = batch.vector(writer.sequenceSlot());
                if (sequence.size() == batch.size()) {
                    sequence.appendFrom(sequence.view(), batch.size() - 1);
                }
            }
            delete(writer);
        }
    }

    /** Ends the open row as the delete that begins a change of key, and keeps its large values for the insert. */
    public void deleteMoving(TableWriter writer, String move) {
        if (keysOnly || !hasLargeColumns(writer.schema())) {
            delete(writer);
            return;
        }
        requireKey(writer);
        ValueVector[] key = openKey(writer);
        ChangeBatch before = writer.rows().batch();
        int slot = writer.sequenceSlot();
        ValueVector sequence = slot < 0 || before.vector(slot).size() == before.size() ? null : copyOpen(before, slot);
        MovedValues.keep(workspace.settle(), writer.schema(), key, move);
        ChangeBatch batch = writer.rows().batch();
        for (int i = 0; i < key.length; i++) {
            batch.vector(writer.keySlots()[i]).appendFrom(key[i], 0);
        }
        if (sequence != null && batch.vector(slot).size() == batch.size()) {
            batch.vector(slot).appendFrom(sequence, 0);
        }
        delete(writer);
    }

    /** Ends the open row, which was read at {@code row}, as the insert that completes a change of key. */
    public void insertMoved(TableWriter writer, @Nullable Field shape, JsonReader json, int row, String move) {
        if (!keysOnly && !writer.schema().isKeyless() && hasLargeColumns(writer.schema())) {
            requireKey(writer);
            ValueVector[] key = openKey(writer);
            Transaction transaction = workspace.settle();
            Map<Integer, ValueVector> kept = MovedValues.take(transaction, writer.schema(), move);
            json.seek(row);
            read(writer, shape, json);
            // A row already under the new key shows a redelivery, and the old key may have been used again since.
            if (MovedValues.stored(transaction, writer.schema(), key).isEmpty()) {
                supply(writer, shape, kept);
            }
        }
        upsert(writer, shape);
    }

    private RowReader reader(TableWriter writer, @Nullable Field shape) {
        return keysOnly ? writer.readers(shape).key : writer.readers(shape).row;
    }

    /** Whether two objects are the same bytes up to just after the key, which spares reading the second. */
    private boolean beginAlike(TableWriter writer, @Nullable Field shape, JsonReader json, int row, int old) {
        RowReader reader = reader(writer, shape);
        int length = reader.keyEnd() + 1 - row;
        return reader.hasWholeKey()
                && old + length <= json.end()
                && Arrays.equals(json.data(), row, row + length, json.data(), old, old + length);
    }

    private ValueVector @Nullable [] changedKey(TableWriter writer, @Nullable Field shape, JsonReader json, int old) {
        requireKey(writer);
        RowReader reader = writer.readers(shape).key;
        ChangeBatch scratch = writer.scratch();
        ChangeBatch batch = writer.rows().batch();
        int resume = json.position();
        json.seek(old);
        reader.read(json, scratch);
        json.seek(resume);
        boolean changed = false;
        for (int slot : writer.keySlots()) {
            if (scratch.vector(slot).size() == 0) {
                scratch.vector(slot).appendFrom(batch.vector(slot), batch.size());
            }
            changed |= scratch.vector(slot).compare(0, batch.vector(slot), batch.size()) != 0;
        }
        return changed
                ? Arrays.stream(writer.keySlots()).mapToObj(scratch::vector).toArray(ValueVector[]::new)
                : null;
    }

    private void supply(TableWriter writer, @Nullable Field shape, Map<Integer, ValueVector> values) {
        BitSet unavailable = reader(writer, shape).unavailable();
        ChangeBatch batch = writer.rows().batch();
        for (int slot = unavailable.nextSetBit(0); slot >= 0; slot = unavailable.nextSetBit(slot + 1)) {
            ValueVector value = values.get(batch.columns().get(slot).id());
            if (value != null && batch.vector(slot).size() == batch.size()) {
                batch.vector(slot).appendFrom(value, 0);
                unavailable.clear(slot);
            }
        }
    }

    /** PostgreSQL logs only the key of a deleted row, and Debezium fills a NOT NULL column with zero or its default. */
    private boolean isFiller(TableWriter writer) {
        ChangeBatch batch = writer.rows().batch();
        Column column = batch.columns().get(writer.sequenceSlot());
        if (options.format() != Format.DEBEZIUM || writer.schema().primaryKey().contains(column.id())) {
            return false;
        }
        ValueVector values = batch.vector(writer.sequenceSlot());
        boolean zero = values instanceof BytesVector strings
                ? strings.length(batch.size()) == 0
                : values.compare(batch.size(), zero(column), 0) == 0;
        return zero || values.compare(batch.size(), column.defaultValue(), 0) == 0;
    }

    private static ValueVector zero(Column column) {
        ValueVector zero = ValueVector.create(column.type().layout(), 1);
        zero.reset(1);
        return zero;
    }

    private static boolean hasLargeColumns(TableSchema schema) {
        return !MovedValues.largeColumns(schema).isEmpty();
    }

    private static ValueVector[] openKey(TableWriter writer) {
        return Arrays.stream(writer.keySlots())
                .mapToObj(slot -> copyOpen(writer.rows().batch(), slot))
                .toArray(ValueVector[]::new);
    }

    private static ValueVector copyOpen(ChangeBatch batch, int slot) {
        ValueVector copy = ValueVector.create(batch.vector(slot).layout(), 1);
        copy.appendFrom(batch.vector(slot), batch.size());
        return copy;
    }

    private static void requireKey(TableWriter writer) {
        for (int slot : writer.keySlots()) {
            if (lacks(writer, slot)) {
                throw new SiltException(
                        ErrorCode.NOT_NULL_VIOLATION,
                        "column \"%s\" is in the primary key, but the record has no value for it"
                                .formatted(writer.schema().columns().get(slot).name()));
            }
        }
    }

    private static void requireSequence(TableWriter writer, String column) {
        if (writer.sequenceSlot() < 0 || lacks(writer, writer.sequenceSlot())) {
            throw new SiltException(
                    ErrorCode.NOT_NULL_VIOLATION,
                    "column \"%s\" is the sequence_column, but the record or its table lacks it".formatted(column));
        }
    }

    private static boolean lacks(TableWriter writer, int slot) {
        ChangeBatch batch = writer.rows().batch();
        return batch.vector(slot).size() == batch.size() || batch.vector(slot).isNull(batch.size());
    }
}

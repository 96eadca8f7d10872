package dev.silt.ingest.row;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.shape.Field;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** One version of a table's schema, with a reader for each shape of event seen and the rows that they have read. */
public final class TableWriter {
    private static final int MAX_SHAPES = 64;

    /** The readers for one shape. */
    static final class Readers {
        final RowReader row;
        final RowReader delete;
        final RowReader key;

        /** Whether the table is known to need no change for this shape. */
        boolean fits;

        Readers(TableSchema schema, @Nullable Field shape, DecodingOptions options) {
            row = new RowReader(schema, shape, RowReader.Scope.ROW, options);
            delete = new RowReader(schema, shape, RowReader.Scope.KEY_AND_SEQUENCE, options);
            key = new RowReader(schema, shape, RowReader.Scope.KEY, options);
            fits = shape == null;
        }
    }

    private final TableSchema schema;
    private final DecodingOptions options;
    private final int[] keySlots;
    private final int sequenceSlot;
    private final Readers undeclared;
    private final IdentityHashMap<Field, Readers> declared = new IdentityHashMap<>();
    private final ChangeBatch scratch;
    private @Nullable PendingRows rows;
    private int lastRowCount;

    TableWriter(TableSchema schema, DecodingOptions options) {
        this.schema = schema;
        this.options = options;
        keySlots = schema.primaryKey().stream()
                .mapToInt(id -> Column.slotOf(schema.columns(), id))
                .toArray();
        Column sequence = options.sequenceColumn() == null ? null : schema.findColumn(options.sequenceColumn());
        sequenceSlot = sequence == null ? -1 : Column.slotOf(schema.columns(), sequence.id());
        undeclared = new Readers(schema, null, options);
        scratch = new ChangeBatch(schema);
    }

    public TableSchema schema() {
        return schema;
    }

    int[] keySlots() {
        return keySlots;
    }

    /** Negative without a sequence column. */
    int sequenceSlot() {
        return sequenceSlot;
    }

    Readers readers(@Nullable Field shape) {
        if (shape == null) {
            return undeclared;
        }
        Readers readers = declared.get(shape);
        if (readers == null) {
            if (declared.size() >= MAX_SHAPES) {
                declared.clear();
            }
            readers = new Readers(schema, shape, options);
            declared.put(shape, readers);
        }
        return readers;
    }

    /** An empty batch for a key that is only looked at. */
    ChangeBatch scratch() {
        scratch.clear();
        return scratch;
    }

    PendingRows rows() {
        PendingRows current = rows;
        if (current == null) {
            current = new PendingRows(schema, lastRowCount + lastRowCount / 8);
            rows = current;
        }
        return current;
    }

    @Nullable
    PendingRows takeRows() {
        PendingRows taken = rows;
        rows = null;
        lastRowCount = taken == null ? 0 : taken.batch().size();
        return lastRowCount == 0 ? null : taken;
    }

    void dropRecord(int record) {
        if (rows != null) {
            rows.dropRecord(record);
        }
    }

    /** Refuses a change that must find its row, if the table gives no way to. */
    public void requireKey(String change) {
        if (schema.isKeyless()) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION,
                    "table \"%s\" has no primary key, so %s cannot find its row: declare the table with a key"
                            .formatted(schema.name(), change));
        }
    }
}

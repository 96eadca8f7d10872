package dev.silt.engine.table;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A batch matched to the table as it is now. Its slots are those of the table's stored columns. */
public final class BoundBatch {
    private static final int LEFT_OUT = -1;
    private static final int GENERATED = -2;

    private final ChangeBatch batch;
    private final TableSchema schema;
    private final List<Column> columns;
    private final int[] batchSlots;
    private final @Nullable ValueVector[] vectors;
    /** NOT NULL columns that may be NULL or absent in some row. */
    private final int[] doubtfulSlots;
    /** Those of them that are in the primary key, which is all that a delete needs. */
    private final int[] doubtfulKeySlots;

    private final boolean[] doubtfulRows;
    private final @Nullable ValueVector[] defaults;

    /** Draws hidden keys for the rows, if the table needs them and the batch has none. */
    public BoundBatch(Table table, ChangeBatch batch) {
        this.batch = batch;
        schema = table.schema();
        columns = table.rows().columns();
        batchSlots = new int[columns.size()];
        vectors = new ValueVector[columns.size()];
        List<Integer> doubtful = new ArrayList<>();
        for (int slot = 0; slot < columns.size(); slot++) {
            Column column = columns.get(slot);
            batchSlots[slot] = Column.slotOf(batch.columns(), column.id());
            if (batchSlots[slot] >= 0) {
                checkType(batch.columns().get(batchSlots[slot]), column);
                vectors[slot] = batch.vector(batchSlots[slot]);
            } else if (column.id() == TableSchema.ROW_KEY.id()) {
                batchSlots[slot] = GENERATED;
                vectors[slot] = risingKeys(table.drawRowKeys(batch.size()), batch.size());
            }
            ValueVector values = vectors[slot];
            if (!column.nullable() && (values == null ? column.defaultValue().isNull(0) : values.mayHaveNulls())) {
                doubtful.add(slot);
            }
        }
        doubtfulSlots = doubtful.stream().mapToInt(Integer::intValue).toArray();
        doubtfulKeySlots = Arrays.stream(doubtfulSlots)
                .filter(slot -> schema.primaryKey().contains(columns.get(slot).id()))
                .toArray();
        doubtfulRows = new boolean[batch.size()];
        for (int slot : doubtfulSlots) {
            ValueVector values = vectors[slot];
            if (values == null) {
                Arrays.fill(doubtfulRows, true);
                break;
            }
            boolean[] nulls = values.nulls();
            for (int row = 0; row < doubtfulRows.length; row++) {
                doubtfulRows[row] |= nulls[row];
            }
        }
        defaults = new ValueVector[columns.size()];
    }

    public int size() {
        return batch.size();
    }

    /** Whether every row would be stored just as it is, if its key is new. */
    public boolean onlyInserts() {
        for (int row = 0; row < size(); row++) {
            if (kind(row) == ChangeKind.UPDATE || kind(row) == ChangeKind.DELETE || violation(row, true) != null) {
                return false;
            }
        }
        return true;
    }

    /** A full vector for each of some columns, with defaults where they are absent. */
    public ValueVector[] vectorsOf(List<Column> wanted) {
        ValueVector[] result = new ValueVector[wanted.size()];
        for (int i = 0; i < result.length; i++) {
            Column column = wanted.get(i);
            int slot = Column.slotOf(columns, column.id());
            ValueVector values = vectors[slot] != null ? vectors[slot] : defaults[slot];
            if (values == null) {
                values = ValueVector.create(column.type().layout(), size());
                values.fill(column.defaultValue(), 0, size());
                defaults[slot] = values;
            }
            result[i] = values;
        }
        return result;
    }

    List<Column> columns() {
        return columns;
    }

    ChangeKind kind(int row) {
        return batch.kind(row);
    }

    boolean isPartial(int row) {
        return batch.isPartial(row);
    }

    boolean hasColumn(int slot) {
        return batchSlots[slot] != LEFT_OUT;
    }

    boolean isPresent(int slot, int row) {
        return batchSlots[slot] == GENERATED || (batchSlots[slot] >= 0 && !batch.isAbsent(batchSlots[slot], row));
    }

    /** Appends a row's value of a column, or the default if it is absent. */
    void copy(int slot, int row, ValueVector target) {
        ValueVector values = vectors[slot];
        if (values == null) {
            target.appendFrom(columns.get(slot).defaultValue(), 0);
        } else {
            target.appendFrom(values, row);
        }
    }

    /** Why a row cannot be stored, if it would put NULL in a NOT NULL column. */
    @Nullable
    SiltException violation(int row, boolean createsRow) {
        if (!doubtfulRows[row]) {
            return null;
        }
        for (int slot : kind(row) == ChangeKind.DELETE ? doubtfulKeySlots : doubtfulSlots) {
            ValueVector values = vectors[slot];
            if (values != null && !values.isNull(row)) {
                continue;
            }
            Column column = columns.get(slot);
            if (createsRow || isPresent(slot, row) || schema.primaryKey().contains(column.id())) {
                return new SiltException(
                        ErrorCode.NOT_NULL_VIOLATION,
                        "column \"%s\" of table \"%s\" is NOT NULL, but %s"
                                .formatted(
                                        column.name(),
                                        schema.name(),
                                        isPresent(slot, row) ? "the value is NULL" : "has no value and no default"));
            }
        }
        return null;
    }

    SiltException duplicate(int row) {
        List<Column> keyColumns = schema.keyColumns();
        List<String> values = new ArrayList<>();
        for (Column column : keyColumns) {
            ValueVector value = ValueVector.create(column.type().layout(), 1);
            copy(Column.slotOf(columns, column.id()), row, value);
            values.add(
                    switch (Values.read(column.type(), value, 0)) {
                        case byte[] bytes -> "\\x" + HexFormat.of().formatHex(bytes);
                        case null -> "NULL";
                        case Object other -> other.toString();
                    });
        }
        String names = keyColumns.stream().map(Column::name).collect(Collectors.joining(", "));
        return new SiltException(
                ErrorCode.DUPLICATE_KEY,
                "table \"%s\" already has a row with (%s) = (%s)"
                        .formatted(schema.name(), names, String.join(", ", values)));
    }

    private void checkType(Column given, Column current) {
        if (!Table.storesAlike(given.type(), current.type())) {
            throw new SiltException(
                    ErrorCode.WRITE_CONFLICT,
                    "the type of column \"%s\" of table \"%s\" changed meanwhile; try again"
                            .formatted(current.name(), schema.name()));
        }
    }

    private static Int64Vector risingKeys(long first, int count) {
        Int64Vector keys = new Int64Vector(count);
        for (int i = 0; i < count; i++) {
            keys.append(first + i);
        }
        return keys;
    }
}

package dev.silt.engine.table;

import dev.silt.engine.pdt.DeltaBuilder;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.pdt.Shape;
import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/** Writes net changes as the entries of a statement's tree, over a table's rows or its index. They come in order. */
final class EntryWriter {
    /** A shape, and for each of its slots the slot of the batch. */
    private static final class Target {
        final Shape shape;
        final int[] batchSlots;

        Target(List<Column> columns, List<Column> batchColumns) {
            shape = Shape.of(columns);
            batchSlots = new int[shape.size()];
            Arrays.setAll(batchSlots, slot -> Column.slotOf(batchColumns, shape.columnId(slot)));
        }
    }

    private final BoundBatch batch;
    private final NetChanges changes;
    private final DeltaBuilder builder;
    private final Target wholeRow;
    private final Shape ghost;
    private final int[] ghostSlots;
    private final Target allValues;
    private final Target batchValues;
    private final Map<BitSet, Target> partialValues = new HashMap<>();
    private final BitSet present = new BitSet();

    EntryWriter(LayeredRows rows, BoundBatch batch, NetChanges changes) {
        this.batch = batch;
        this.changes = changes;
        int[] sortColumnIds = LayeredRows.idsOf(rows.sortColumns());
        builder = new DeltaBuilder(sortColumnIds, changes.count());
        wholeRow = new Target(rows.columns(), batch.columns());
        ghost = Shape.of(rows.sortColumns());
        ghostSlots = Arrays.stream(sortColumnIds).map(ghost::slotOf).toArray();
        allValues = valuesWhere(_ -> true);
        batchValues = valuesWhere(batch::hasColumn);
    }

    /** Inserts a row. Columns that the change keeps come from row {@code oldRow} of {@code oldColumns}, by slot. */
    void insert(long rid, int change, IntFunction<ValueVector> oldColumns, int oldRow) {
        ValueVector[] vectors = builder.add(rid, EntryKind.INSERT, wholeRow.shape);
        if (changes.setsAll(change)) {
            copy(change, wholeRow, vectors);
            return;
        }
        for (int slot = 0; slot < vectors.length; slot++) {
            int batchSlot = wholeRow.batchSlots[slot];
            int row = changes.sourceRow(change, batchSlot);
            if (row == NetChanges.KEEP) {
                vectors[slot].appendFrom(oldColumns.apply(batchSlot), oldRow);
            } else {
                batch.copy(batchSlot, row, vectors[slot]);
            }
        }
    }

    /** Inserts a row whose key is new. */
    void insert(long rid, int change) {
        copy(change, wholeRow, builder.add(rid, EntryKind.INSERT, wholeRow.shape));
    }

    void delete(long rid, ValueVector[] sortKeys, int row) {
        ValueVector[] vectors = builder.add(rid, EntryKind.DELETE, ghost);
        for (int i = 0; i < sortKeys.length; i++) {
            vectors[ghostSlots[i]].appendFrom(sortKeys[i], row);
        }
    }

    /** Records the columns that a change sets, other than the sort columns. */
    void modify(long rid, int change) {
        Target target = changes.setsAll(change)
                ? allValues
                : batch.isPartial(changes.lastRow(change)) ? valuesSetBy(change) : batchValues;
        copy(change, target, builder.add(rid, EntryKind.MODIFY, target.shape));
    }

    DeltaTree build() {
        return builder.build();
    }

    private void copy(int change, Target target, ValueVector[] vectors) {
        int last = changes.lastRow(change);
        boolean partial = batch.isPartial(last);
        for (int slot = 0; slot < vectors.length; slot++) {
            int batchSlot = target.batchSlots[slot];
            batch.copy(batchSlot, partial ? changes.sourceRow(change, batchSlot) : last, vectors[slot]);
        }
    }

    private Target valuesSetBy(int change) {
        present.clear();
        for (int slot : batchValues.batchSlots) {
            present.set(slot, changes.sourceRow(change, slot) != NetChanges.KEEP);
        }
        Target target = partialValues.get(present);
        if (target == null) {
            target = valuesWhere(present::get);
            partialValues.put((BitSet) present.clone(), target);
        }
        return target;
    }

    private Target valuesWhere(IntPredicate batchSlots) {
        List<Column> columns = Arrays.stream(wholeRow.batchSlots)
                .filter(batchSlots)
                .mapToObj(batch.columns()::get)
                .filter(column -> ghost.slotOf(column.id()) < 0)
                .toList();
        return new Target(columns, batch.columns());
    }
}

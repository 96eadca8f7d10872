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
import org.jspecify.annotations.Nullable;

/** Writes net changes as the entries of a statement's tree, over a table's rows or its index. They come in order. */
final class EntryWriter {
    /** A shape, and for each of its slots the slot and the vector of the batch. */
    private static final class Target {
        final Shape shape;
        final int[] batchSlots;
        private final BoundBatch batch;
        private ValueVector @Nullable [] vectors;

        Target(List<Column> columns, BoundBatch batch) {
            shape = Shape.of(columns);
            batchSlots = new int[shape.size()];
            Arrays.setAll(batchSlots, slot -> Column.slotOf(batch.columns(), shape.columnId(slot)));
            this.batch = batch;
        }

        /** Made on demand, since a column that the batch leaves out takes a vector of its default. */
        ValueVector[] vectors() {
            if (vectors == null) {
                vectors = batch.vectorsOf(
                        Arrays.stream(batchSlots).mapToObj(batch.columns()::get).toList());
            }
            return vectors;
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
    private final boolean setsAllValues;
    private final BitSet present = new BitSet();

    EntryWriter(LayeredRows rows, BoundBatch batch, NetChanges changes) {
        this.batch = batch;
        this.changes = changes;
        int[] sortColumnIds = LayeredRows.idsOf(rows.sortColumns());
        builder = new DeltaBuilder(sortColumnIds, changes.count());
        wholeRow = new Target(rows.columns(), batch);
        ghost = Shape.of(rows.sortColumns());
        ghostSlots = Arrays.stream(sortColumnIds).map(ghost::slotOf).toArray();
        allValues = valuesWhere(_ -> true);
        setsAllValues = Arrays.stream(wholeRow.batchSlots).allMatch(batch::hasColumn);
        batchValues = setsAllValues ? allValues : valuesWhere(batch::hasColumn);
    }

    /** Inserts a row. Columns that the change keeps come from row {@code oldRow} of {@code oldColumns}, by slot. */
    void insert(long rid, int change, IntFunction<ValueVector> oldColumns, int oldRow) {
        if (changes.setsAll(change) || (setsAllValues && !batch.isPartial(changes.lastRow(change)))) {
            insert(rid, change);
            return;
        }
        ValueVector[] vectors = builder.add(rid, EntryKind.INSERT, wholeRow.shape);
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
        add(rid, EntryKind.INSERT, wholeRow, change);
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
        add(rid, EntryKind.MODIFY, target, change);
    }

    DeltaTree build() {
        return builder.build();
    }

    private void add(long rid, EntryKind kind, Target target, int change) {
        int last = changes.lastRow(change);
        if (!batch.isPartial(last) || changes.isOneRow(change)) {
            builder.add(rid, kind, target.shape, target.vectors(), last);
            return;
        }
        ValueVector[] vectors = builder.add(rid, kind, target.shape);
        for (int slot = 0; slot < vectors.length; slot++) {
            vectors[slot].appendFrom(target.vectors()[slot], changes.sourceRow(change, target.batchSlots[slot]));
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
        return new Target(columns, batch);
    }
}

package dev.silt.engine.table;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** A batch collapsed to one change per key, in key order, each with the position of its key. */
final class NetChanges {
    /** In place of a row of the batch: the column keeps its stored value. */
    static final int KEEP = -1;

    private final BoundBatch batch;
    private final int[] order;
    private final boolean[] skipped;
    private final EntryKind[] kinds;
    private final long[] rids;
    /** The stretch of {@link #order} whose rows give a change its values. */
    private final int[] firsts;

    private final int[] lasts;
    /** Whether the first of those rows created the row anew, so that nothing stored survives. */
    private final boolean[] created;

    private int count;
    private long effectiveRows;

    /** Resolves the batch against rows that are sorted on the table's key. */
    NetChanges(BoundBatch batch, LayeredRows byKey, RejectionHandler rejections) {
        this.batch = batch;
        int size = batch.size();
        ValueVector[] keys = batch.vectorsOf(byKey.sortColumns());
        order = RowSorter.byKey(keys, size);
        skipped = new boolean[size];
        kinds = new EntryKind[size];
        rids = new long[size];
        firsts = new int[size];
        lasts = new int[size];
        created = new boolean[size];
        KeyResolver resolver = new KeyResolver(byKey, size);
        for (int from = 0, to = 1; from < size; from = to++) {
            while (to < size && Keys.compare(keys, order[from], keys, order[to]) == 0) {
                to++;
            }
            boolean stored = resolver.resolve(keys, order[from]);
            rids[count] = resolver.rid();
            collapse(from, to, stored, rejections);
        }
    }

    int count() {
        return count;
    }

    /** How many rows of the batch had an effect. */
    long effectiveRows() {
        return effectiveRows;
    }

    EntryKind kind(int change) {
        return kinds[change];
    }

    long rid(int change) {
        return rids[change];
    }

    /** The RIDs of the changes that find a stored row, in order. */
    long[] storedRids() {
        long[] stored = new long[count];
        int found = 0;
        for (int change = 0; change < count; change++) {
            if (kinds[change] != EntryKind.INSERT) {
                stored[found++] = rids[change];
            }
        }
        return Arrays.copyOf(stored, found);
    }

    /** The last row of the batch that took effect, which has the key. */
    int lastRow(int change) {
        return order[lasts[change]];
    }

    /** Whether one row of the batch gives the change all of its values. */
    boolean isOneRow(int change) {
        return firsts[change] == lasts[change];
    }

    /** Whether the change sets every column of the table. */
    boolean setsAll(int change) {
        return created[change];
    }

    /** The row of the batch with a column's new value (or, if absent there, its default), or {@link #KEEP}. */
    int sourceRow(int change, int slot) {
        int first = firsts[change];
        for (int i = lasts[change]; i >= first; i--) {
            if (!skipped[i] && batch.isPresent(slot, order[i])) {
                return order[i];
            }
        }
        return created[change] ? order[first] : KEEP;
    }

    private void collapse(int from, int to, boolean stored, RejectionHandler rejections) {
        boolean exists = stored;
        int last = -1;
        firsts[count] = from;
        created[count] = false;
        for (int i = from; i < to; i++) {
            if (!takesEffect(order[i], exists, rejections)) {
                skipped[i] = true;
                continue;
            }
            if (!exists) {
                firsts[count] = i;
                created[count] = true;
            }
            exists = batch.kind(order[i]) != ChangeKind.DELETE;
            last = i;
            effectiveRows++;
        }
        if (last >= 0 && (stored || exists)) {
            lasts[count] = last;
            kinds[count++] = !stored ? EntryKind.INSERT : exists ? EntryKind.MODIFY : EntryKind.DELETE;
        }
    }

    private boolean takesEffect(int row, boolean exists, RejectionHandler rejections) {
        ChangeKind kind = batch.kind(row);
        boolean mayCreate = kind != ChangeKind.UPDATE && kind != ChangeKind.DELETE;
        SiltException violation = batch.violation(row, mayCreate && (kind != ChangeKind.UPSERT || !exists));
        if (violation == null && exists && kind == ChangeKind.INSERT) {
            violation = batch.duplicate(row);
        }
        if (violation != null) {
            rejections.reject(row, violation);
            return false;
        }
        return exists ? kind != ChangeKind.INSERT_IF_ABSENT : mayCreate;
    }
}

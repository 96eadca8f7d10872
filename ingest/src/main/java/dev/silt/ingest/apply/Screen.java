package dev.silt.ingest.apply;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Lookup;
import dev.silt.engine.table.RejectionHandler;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.row.PendingRows;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes out the changes that depend on what is stored: those with an older sequence value are dropped, and those
 * that keep a value of a row that is not there are rejected.
 */
final class Screen {
    /** The changes of one key: a stretch of the rows in key order. */
    private record Group(int from, int to) {}

    private final PendingRows rows;
    private final ChangeBatch batch;
    private final boolean retrying;
    private final RejectionHandler rejections;
    private final int[] order;

    private Screen(PendingRows rows, boolean retrying, RejectionHandler rejections) {
        this.rows = rows;
        this.retrying = retrying;
        this.rejections = rejections;
        batch = rows.batch();
        order = RowSorter.byKey(rows.keys(), batch.size());
    }

    /** When {@code retrying}, what is stored came later than these rows, and so wins a tie. */
    static void check(
            Transaction transaction,
            PendingRows rows,
            @Nullable String sequenceColumn,
            boolean retrying,
            RejectionHandler rejections) {
        Column sequence = sequenceColumn == null ? null : rows.batch().schema().findColumn(sequenceColumn);
        if (!rows.batch().schema().isKeyless() && (sequence != null || rows.anyNeedsStored())) {
            new Screen(rows, retrying, rejections).check(transaction, sequence);
        }
    }

    private void check(Transaction transaction, @Nullable Column sequence) {
        List<Group> groups = groups(sequence != null);
        int[] firstRows = groups.stream().mapToInt(group -> order[group.from]).toArray();
        ValueVector[] keys = rows.keys();
        for (int i = 0; i < keys.length; i++) {
            ValueVector distinct = ValueVector.create(keys[i].layout(), firstRows.length);
            distinct.appendRows(keys[i], firstRows, 0, firstRows.length);
            keys[i] = distinct;
        }
        Table table = transaction.table(batch.schema().name());
        Lookup stored = table.lookup(keys, sequence == null ? List.of() : List.of(sequence));
        if (sequence == null) {
            for (int key = 0; key < groups.size(); key++) {
                replay(groups.get(key), stored.found(key), -1, null);
            }
            return;
        }
        int slot = Column.slotOf(batch.columns(), sequence.id());
        DeletedSequences deleted = new DeletedSequences(transaction, table, sequence, keys);
        for (int key = 0; key < groups.size(); key++) {
            Latest latest = new Latest();
            latest.raise(stored.column(0), key);
            latest.raise(deleted.values(), key);
            boolean exists = replay(groups.get(key), stored.found(key), slot, latest);
            if (!exists && latest.values != null) {
                deleted.put(key, latest.values, latest.row);
            }
        }
        deleted.save();
    }

    private List<Group> groups(boolean all) {
        ValueVector[] keys = rows.keys();
        List<Group> groups = new ArrayList<>();
        for (int from = 0, to = 0; from < order.length; from = to) {
            boolean wanted = all;
            for (; to < order.length && Keys.compare(keys, order[from], keys, order[to]) == 0; to++) {
                wanted |= rows.needsStored(order[to]);
            }
            if (wanted) {
                groups.add(new Group(from, to));
            }
        }
        return groups;
    }

    /** Goes through one key's changes, and returns whether its row exists after them. */
    private boolean replay(Group group, boolean stored, int sequenceSlot, @Nullable Latest latest) {
        boolean exists = stored;
        boolean winsTie = !retrying;
        for (int i = group.from; i < group.to; i++) {
            int row = order[i];
            if (rows.isDropped(row)) {
                continue;
            }
            Latest rival = latest == null || batch.isAbsent(sequenceSlot, row) ? null : latest;
            int comparison = rival == null ? 1 : rival.compareTo(batch.vector(sequenceSlot), row);
            if (comparison < 0 || (comparison == 0 && !winsTie)) {
                rows.drop(row);
            } else if (rows.needsStored(row) && !exists) {
                rejections.reject(row, unavailable(row));
            } else {
                exists = batch.kind(row) != ChangeKind.DELETE;
                winsTie = true;
                if (rival != null) {
                    rival.raise(batch.vector(sequenceSlot), row);
                }
            }
        }
        return exists;
    }

    private SiltException unavailable(int row) {
        String columns = IntStream.range(0, batch.columns().size())
                .filter(slot -> batch.isAbsent(slot, row))
                .mapToObj(slot -> '"' + batch.columns().get(slot).name() + '"')
                .collect(Collectors.joining(", "));
        return new SiltException(
                ErrorCode.INVALID_VALUE,
                "column %s: the event says to keep the stored value, but the row is not here; snapshot it again, or set REPLICA IDENTITY FULL"
                        .formatted(columns));
    }

    /** The greatest sequence value of a key so far. */
    private static final class Latest {
        private @Nullable ValueVector values;
        private int row;

        /** Positive if the candidate is greater. */
        int compareTo(ValueVector candidates, int candidate) {
            return values == null ? 1 : candidates.compare(candidate, values, row);
        }

        void raise(ValueVector candidates, int candidate) {
            if (!candidates.isNull(candidate) && compareTo(candidates, candidate) > 0) {
                values = candidates;
                row = candidate;
            }
        }
    }
}

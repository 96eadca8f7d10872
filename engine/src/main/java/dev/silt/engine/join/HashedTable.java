package dev.silt.engine.join;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.vector.Selection;

/**
 * A join table for any keys, with linear probing. A large one is split by the top bits of the hash into partitions that
 * fit the cache, which workers build side by side without locks.
 */
final class HashedTable implements JoinTable {
    private static final int PARTITION_ROWS = 1 << 14;
    private static final int MAX_PARTITION_BITS = 10;
    private static final int MIN_SLOTS = 64;
    private static final int BYTES_PER_SLOT = 16;

    private final KeySet keys;
    /** Per partition, pairs of a word and its chain's first row plus one. */
    private final long[][] partitions;

    private final int[] nextRows;
    private volatile boolean unique = true;

    HashedTable(QueryContext query, KeySet keys, MemoryAccount memory) {
        this.keys = keys;
        int bits = query.uses(Technique.PARTITIONED_JOIN)
                ? Math.min(MAX_PARTITION_BITS, 32 - Integer.numberOfLeadingZeros(keys.present() / PARTITION_ROWS / 2))
                : 0;
        partitions = new long[1 << bits][];
        memory.add(8L * keys.rows());
        nextRows = new int[keys.rows()];
        int[] rows = new int[keys.present()];
        int[] starts = scatter(query, rows);
        for (int partition = 0; partition < partitions.length; partition++) {
            memory.add((long) BYTES_PER_SLOT * slotsFor(starts[partition + 1] - starts[partition]));
        }
        query.runTasks(partitions.length, (_, index) -> build(index, rows, starts[index], starts[index + 1]));
    }

    private static int slotsFor(int rows) {
        return Integer.highestOneBit(Math.max(MIN_SLOTS, 3 * rows));
    }

    private int partitionOf(long hash) {
        return (int) (hash >>> (Long.SIZE - MAX_PARTITION_BITS)) & (partitions.length - 1);
    }

    private static int slotOf(long hash, long[] slots) {
        return (int) (hash >>> 22) & (slots.length - 2);
    }

    /** Lists the rows partition by partition, rising within each, and returns where each partition starts. */
    private int[] scatter(QueryContext query, int[] rows) {
        int slices = Math.min(partitions.length, query.workers());
        int sliceRows = Math.ceilDiv(keys.rows(), slices);
        int[][] positions = new int[slices][partitions.length];
        query.runTasks(slices, (_, slice) -> visit(slice * sliceRows, sliceRows, positions[slice], rows, false));
        int[] starts = new int[partitions.length + 1];
        int position = 0;
        for (int partition = 0; partition < partitions.length; partition++) {
            for (int[] slice : positions) {
                int count = slice[partition];
                slice[partition] = position;
                position += count;
            }
            starts[partition + 1] = position;
        }
        query.runTasks(slices, (_, slice) -> visit(slice * sliceRows, sliceRows, positions[slice], rows, true));
        return starts;
    }

    private void visit(int from, int count, int[] sharedPositions, int[] rows, boolean place) {
        // Neighbouring arrays would share cache lines between the workers.
        int[] positions = sharedPositions.clone();
        for (int row = from, to = Math.min(keys.rows(), from + count); row < to; row++) {
            if (keys.has(row)) {
                int position = positions[partitionOf(Hashes.mix(keys.words()[row]))]++;
                if (place) {
                    rows[position] = row;
                }
            }
        }
        System.arraycopy(positions, 0, sharedPositions, 0, positions.length);
    }

    private void build(int partition, int[] rows, int from, int to) {
        long[] slots = new long[2 * slotsFor(to - from)];
        boolean repeats = false;
        for (int i = to - 1; i >= from; i--) {
            int row = rows[i];
            long word = keys.words()[row];
            int slot = search(slots, slotOf(Hashes.mix(word), slots), word);
            if (slots[slot + 1] != 0) {
                nextRows[row] = (int) slots[slot + 1] - 1;
                repeats = true;
            }
            slots[slot] = word;
            slots[slot + 1] = row + 1L;
        }
        partitions[partition] = slots;
        if (repeats) {
            unique = false;
        }
    }

    private static int search(long[] slots, int start, long word) {
        int slot = start;
        while (slots[slot] != word && slots[slot + 1] != 0) {
            slot = (slot + 2) & (slots.length - 1);
        }
        return slot;
    }

    @Override
    public void narrow(long[] words, Selection selection, int[] scratch) {
        find(words, selection, scratch);
    }

    @Override
    public void find(long[] words, Selection selection, int[] firsts) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = selection.count();
        if (partitions.length > 1) {
            // With no branch between them, these loads miss the cache side by side rather than in turn.
            for (int i = 0; i < count; i++) {
                long hash = Hashes.mix(words[rows[i]]);
                long[] slots = partitions[partitionOf(hash)];
                firsts[rows[i]] = (int) slots[slotOf(hash, slots) + 1];
            }
        }
        int next = 0;
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            long hash = Hashes.mix(words[row]);
            long[] slots = partitions[partitionOf(hash)];
            int first = (int) slots[search(slots, slotOf(hash, slots), words[row]) + 1] - 1;
            firsts[row] = first;
            kept[next] = row;
            next += ~first >>> 31;
        }
        selection.rowsChanged(next);
    }

    @Override
    public boolean isUnique() {
        return unique;
    }

    @Override
    public int next(int row) {
        return nextRows[row];
    }
}

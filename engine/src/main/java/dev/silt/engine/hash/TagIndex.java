package dev.silt.engine.hash;

/**
 * The slots of a hash table with linear probing. Each holds the top half of a hash, its tag, over an id plus one. The
 * tag's top bits choose the slot, so growing needs no keys and writes in order.
 */
final class TagIndex {
    static final long TAG_MASK = -1L << 32;

    private static final int SPARSE_SLOTS = 1 << 14;

    private static final int CACHED_SLOTS = 1 << 16;

    long[] slots;
    int shift;

    @SuppressWarnings("UnusedVariable") // Storing it keeps the compiler from dropping the reads behind it.
    private long prefetched;

    TagIndex(int entries) {
        slots = new long[slotsFor(entries)];
        shift = Long.numberOfLeadingZeros(slots.length - 1);
    }

    /** Small tables are kept emptier, as a collision costs them more than the space does. */
    private static int slotsFor(int entries) {
        int needed = Math.max(16, Math.max(2 * entries, Math.min(SPARSE_SLOTS, 4 * entries)));
        return Integer.highestOneBit(needed - 1) << 1;
    }

    boolean hasRoomFor(int entries) {
        return slotsFor(entries) <= slots.length;
    }

    void reserve(int entries) {
        if (!hasRoomFor(entries)) {
            long[] old = slots;
            slots = new long[slotsFor(entries)];
            shift = Long.numberOfLeadingZeros(slots.length - 1);
            for (long entry : old) {
                if (entry != 0) {
                    place(entry);
                }
            }
        }
    }

    /** With no branch between them, these loads miss the cache side by side rather than in turn. */
    void prefetch(long[] hashes, int count) {
        long seen = 0;
        for (int i = 0; i < count && slots.length > CACHED_SLOTS; i++) {
            seen += slots[(int) (hashes[i] >>> shift)];
        }
        prefetched = seen;
    }

    /** Adds an id whose key is known to be absent. */
    void add(long hash, int id) {
        place((hash & TAG_MASK) | (id + 1));
    }

    private void place(long entry) {
        int slot = (int) (entry >>> shift);
        while (slots[slot] != 0) {
            slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
    }

    long retainedBytes() {
        return 8L * slots.length;
    }
}

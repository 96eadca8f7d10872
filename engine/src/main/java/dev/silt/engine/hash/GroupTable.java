package dev.silt.engine.hash;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * Numbers distinct keys from 0, in the order met; NULL equals NULL. Keys are packed into words. While they take few
 * bits, the word itself indexes an array; otherwise it is hashed; and keys that arrive in order need no index at all.
 */
public final class GroupTable {
    private static final int ALWAYS_DIRECT_BITS = 16;
    private static final int MAX_DIRECT_BITS = 26;
    private static final int CACHED_DIRECT_BITS = 21;
    /** An array is worth its empty slots once one in this many is taken: while it fits the cache, and beyond. */
    private static final int CACHED_SPARSENESS = 32;

    private static final int SPARSENESS = 6;

    private static final int MAX_GROUPS = 1 << 28;
    private static final int NEAR_KEYS = 512;
    private static final int STRIDE = 8;
    private static final int[] NOT_DIRECT = {};

    private final KeyPacker packer;
    private final boolean allowsDirect;
    private long[][] packed = {new long[Batch.CAPACITY]};
    private long[][] stored = {new long[0]};
    private long[] hashes = {};
    private int size;
    private int[] direct = NOT_DIRECT;
    private TagIndex index = new TagIndex(0);
    private boolean metNoNewKey;
    private boolean expectsRising;
    /** The first keys, if they came in rising order. They are found by search, and are not in the index. */
    private int risingCount;

    public GroupTable(QueryContext query, List<DataType> types) {
        packer = new KeyPacker(types, query.uses(Technique.DICTIONARY_GROUPING));
        allowsDirect = query.uses(Technique.DIRECT_GROUPING);
        reindex();
    }

    /** A table for keys that come mostly in order, and that is cleared often. */
    public static GroupTable forSortedKeys(QueryContext query, List<DataType> types) {
        GroupTable table = new GroupTable(query, types);
        if (types.size() == 1 && types.getFirst().layout() == Layout.INT64) {
            table.packer.keepWhole();
            table.expectsRising = true;
            table.reindex();
        }
        return table;
    }

    public int size() {
        return size;
    }

    public boolean isDirect() {
        return direct.length > 0;
    }

    /** Sets {@code groups[i]} to the number of the key in row {@code rows[i]}. The rows must rise. */
    public void assign(ValueVector[] keys, int[] rows, int count, int[] groups) {
        if (metNoNewKey && isDirect() && tryFindDirect(keys, rows, count, groups)) {
            return;
        }
        int before = size;
        while (!packer.pack(keys, rows, count, packed)) {
            stored = packer.widen(keys, rows, count, stored, size);
            if (packed.length < packer.words()) {
                packed = new long[packer.words()][Batch.CAPACITY];
            }
            expectsRising = false;
            risingCount = 0;
            reindex();
        }
        reserve(count);
        if (isDirect()) {
            assignDirect(count, groups);
        } else if (expectsRising) {
            assignRising(count, groups);
        } else {
            assignHashed(count, groups);
        }
        metNoNewKey = size == before;
    }

    /** One pass instead of three, for a single integer whose values are all known. */
    private boolean tryFindDirect(ValueVector[] keys, int[] rows, int count, int[] groups) {
        KeyField field = packer.onlyField();
        if (field == null || !(keys[0] instanceof Int64Vector longs) || longs.mayHaveNulls()) {
            return false;
        }
        long[] values = longs.values();
        long base = field.base();
        int[] slots = direct;
        int mask = slots.length - 1;
        long distances = 0;
        int missing = 0;
        for (int i = 0; i < count; i++) {
            long distance = values[rows[i]] - base;
            int group = slots[(int) distance & mask] - 1;
            distances |= distance;
            missing |= group;
            groups[i] = group;
        }
        return missing >= 0 && (distances & ~field.mask()) == 0;
    }

    /** Makes the target one column of the keys {@code groups[0..count)}. Safe from several threads. */
    public void readKeys(int column, int[] groups, int count, ValueVector target) {
        packer.unpack(column, stored, groups, count, target);
    }

    /** Empties the table, if it can do so cheaply and without keeping anything of its keys. */
    public boolean tryClear() {
        if (expectsRising) {
            size = 0;
            risingCount = 0;
            index = new TagIndex(0);
        }
        return expectsRising;
    }

    public long retainedBytes() {
        return 8L * stored.length * stored[0].length
                + 4L * direct.length
                + index.retainedBytes()
                + packer.retainedBytes();
    }

    private void reserve(int rows) {
        int needed = size + rows;
        if (needed >= stored[0].length) {
            if (needed > MAX_GROUPS) {
                throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "there are more than " + MAX_GROUPS + " groups");
            }
            for (int word = 0; word < stored.length; word++) {
                stored[word] = Arrays.copyOf(stored[word], Math.max(needed + 1, 2 * size));
            }
        }
        if (!isDirect() && !expectsRising && !index.hasRoomFor(needed)) {
            if (suitsDirect()) {
                reindex();
            } else {
                index.reserve(needed);
            }
        }
    }

    private boolean suitsDirect() {
        int bits = packer.bits();
        long sparseness = bits <= CACHED_DIRECT_BITS ? CACHED_SPARSENESS : SPARSENESS;
        return allowsDirect
                && bits <= MAX_DIRECT_BITS
                && (bits <= ALWAYS_DIRECT_BITS || (size + Batch.CAPACITY) * sparseness >= 1L << bits);
    }

    private void reindex() {
        boolean isDirect = suitsDirect();
        direct = isDirect ? new int[1 << packer.bits()] : NOT_DIRECT;
        index = new TagIndex(isDirect ? 0 : size);
        for (int group = 0; group < size; group++) {
            if (isDirect) {
                direct[(int) stored[0][group]] = group + 1;
            } else {
                index.add(hash(stored, stored.length, group), group);
            }
        }
    }

    private static long hash(long[][] keys, int words, int row) {
        long hash = Hashes.mix(keys[0][row]);
        for (int word = 1; word < words; word++) {
            hash = Hashes.mix(hash + keys[word][row]);
        }
        return hash;
    }

    private void assignDirect(int count, int[] groups) {
        long[] keys = packed[0];
        int[] slots = direct;
        int missing = 0;
        for (int i = 0; i < count; i++) {
            int group = slots[(int) keys[i]] - 1;
            missing |= group;
            groups[i] = group;
        }
        if (missing < 0) {
            addDirect(count, groups);
        }
    }

    private void addDirect(int count, int[] groups) {
        long[] keys = packed[0];
        long[] known = stored[0];
        int[] slots = direct;
        int next = size;
        // Free of branches, since new and known keys alternate at random.
        for (int i = 0; i < count; i++) {
            long key = keys[i];
            int entry = slots[(int) key];
            int isNew = (entry - 1) >>> 31;
            known[next] = key;
            next += isNew;
            entry |= -isNew & next;
            slots[(int) key] = entry;
            groups[i] = entry - 1;
        }
        size = next;
    }

    private void assignRising(int count, int[] groups) {
        long[] keys = packed[0];
        long[] known = stored[0];
        int row = 0;
        if (risingCount == size) {
            if (size == 0) {
                known[size++] = keys[0];
            }
            int group = size - 1;
            long last = known[group];
            for (; row < count && keys[row] >= last; row++) {
                long step = keys[row] - last;
                group += (int) ((step | -step) >>> 63);
                last = keys[row];
                known[group] = last;
                groups[row] = group;
            }
            size = group + 1;
            risingCount = size;
        }
        if (row < count) {
            assignLate(row, count, groups);
        }
    }

    /** Keys that come after greater ones. They are a morsel's pending inserts as a rule, and so rise among themselves. */
    private void assignLate(int from, int count, int[] groups) {
        long[] keys = packed[0];
        long[] known = stored[0];
        index.reserve(size - risingCount + count - from);
        int place = 0;
        for (int row = from; row < count; row++) {
            long key = keys[row];
            place = placeAmongRising(key, place);
            groups[row] = place < risingCount && known[place] == key ? place : findOrAdd(key, Hashes.mix(key));
        }
    }

    /** The first of the rising keys that is not smaller. It is found soonest a little after {@code guess}. */
    private int placeAmongRising(long key, int guess) {
        long[] known = stored[0];
        int end = Math.min(risingCount, guess + NEAR_KEYS);
        if (guess == end || key < known[guess] || key > known[end - 1]) {
            int found = Arrays.binarySearch(known, 0, risingCount, key);
            return found >= 0 ? found : -found - 1;
        }
        int place = guess;
        while (place + STRIDE < end && known[place + STRIDE] < key) {
            place += STRIDE;
        }
        while (known[place] < key) {
            place++;
        }
        return place;
    }

    private void assignHashed(int count, int[] groups) {
        int words = stored.length;
        if (hashes.length < count) {
            hashes = new long[Batch.CAPACITY];
        }
        long[] keys = packed[0];
        for (int i = 0; i < count; i++) {
            hashes[i] = Hashes.mix(keys[i]);
        }
        for (int word = 1; word < words; word++) {
            long[] further = packed[word];
            for (int i = 0; i < count; i++) {
                hashes[i] = Hashes.mix(hashes[i] + further[i]);
            }
        }
        index.prefetch(hashes, count);
        if (words == 1) {
            for (int i = 0; i < count; i++) {
                groups[i] = findOrAdd(keys[i], hashes[i]);
            }
        } else {
            for (int i = 0; i < count; i++) {
                groups[i] = findOrAddWide(i, hashes[i]);
            }
        }
    }

    private int findOrAdd(long key, long hash) {
        long[] slots = index.slots;
        long[] known = stored[0];
        long tag = hash & TagIndex.TAG_MASK;
        for (int slot = (int) (hash >>> index.shift); ; slot = (slot + 1) & (slots.length - 1)) {
            long entry = slots[slot];
            if (entry == 0) {
                known[size] = key;
                slots[slot] = tag | (size + 1);
                return size++;
            }
            if ((entry & TagIndex.TAG_MASK) == tag && known[(int) entry - 1] == key) {
                return (int) entry - 1;
            }
        }
    }

    private int findOrAddWide(int row, long hash) {
        long[] slots = index.slots;
        long tag = hash & TagIndex.TAG_MASK;
        for (int slot = (int) (hash >>> index.shift); ; slot = (slot + 1) & (slots.length - 1)) {
            long entry = slots[slot];
            if (entry == 0) {
                for (int word = 0; word < stored.length; word++) {
                    stored[word][size] = packed[word][row];
                }
                slots[slot] = tag | (size + 1);
                return size++;
            }
            if ((entry & TagIndex.TAG_MASK) == tag && holds((int) entry - 1, row)) {
                return (int) entry - 1;
            }
        }
    }

    private boolean holds(int group, int row) {
        long difference = 0;
        for (int word = 0; word < stored.length; word++) {
            difference |= stored[word][group] ^ packed[word][row];
        }
        return difference == 0;
    }
}

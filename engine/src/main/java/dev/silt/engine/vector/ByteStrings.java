package dev.silt.engine.vector;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Numbered byte strings, end to end in one array. Entry {@code i} spans {@code offsets[i]} to {@code offsets[i+1]}. */
public final class ByteStrings {
    /** Bytes that can always be read past the last entry, so that loops may load whole words. */
    public static final int PADDING = 64;

    private static final int MAX_BYTES = Integer.MAX_VALUE - 2 * PADDING;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

    private byte[] data;
    private int[] offsets;
    private int count;
    private boolean dictionary;

    public ByteStrings(int entryCapacity, int byteCapacity) {
        this(new byte[byteCapacity + PADDING], new int[entryCapacity + 1], 0);
    }

    private ByteStrings(byte[] data, int[] offsets, int count) {
        this.data = data;
        this.offsets = offsets;
        this.count = count;
    }

    public byte[] data() {
        return data;
    }

    public int[] offsets() {
        return offsets;
    }

    public int count() {
        return count;
    }

    public int start(int entry) {
        return offsets[entry];
    }

    public int length(int entry) {
        return offsets[entry + 1] - offsets[entry];
    }

    public int usedBytes() {
        return offsets[count];
    }

    /**
     * Whether these entries never change and many rows repeat them, so that work per entry pays and can be remembered
     * by this object's identity. The entries need be neither distinct nor sorted.
     */
    public boolean isDictionary() {
        return dictionary;
    }

    /** Freezes the entries: see {@link #isDictionary}. */
    public void markDictionary() {
        dictionary = true;
    }

    public void clear() {
        count = 0;
    }

    /** Adds an entry and returns its number. */
    public int add(byte[] source, int offset, int length) {
        reserve(1, length);
        int start = offsets[count];
        System.arraycopy(source, offset, data, start, length);
        offsets[count + 1] = start + length;
        return count++;
    }

    public int add(ByteStrings source, int entry) {
        return add(source.data, source.start(entry), source.length(entry));
    }

    /**
     * Adds the entries of {@code source} that {@code entries[from..to)} name, and puts their new numbers in their place.
     * The lengths are read in a pass of their own, so that the misses of the CPU's cache overlap.
     */
    void addAll(ByteStrings source, int[] entries, int from, int to) {
        reserve(to - from, 0);
        int[] ends = offsets;
        int[] starts = source.offsets;
        long end = ends[count];
        for (int i = from, next = count + 1; i < to; i++, next++) {
            int start = starts[entries[i]];
            end += starts[entries[i] + 1] - start;
            ends[next] = (int) end;
            entries[i] = start;
        }
        reserve(0, end - ends[count]);
        byte[] input = source.data;
        byte[] output = data;
        for (int i = from, next = count; i < to; i++, next++) {
            int length = ends[next + 1] - ends[next];
            if (length <= 2 * Long.BYTES) {
                // Both arrays are padded, so two words can stand in for a call to copy a few bytes.
                WORDS.set(output, ends[next], (long) WORDS.get(input, entries[i]));
                WORDS.set(output, ends[next] + Long.BYTES, (long) WORDS.get(input, entries[i] + Long.BYTES));
            } else {
                System.arraycopy(input, entries[i], output, ends[next], length);
            }
            entries[i] = next;
        }
        count += to - from;
    }

    /** Makes room for more entries, which the caller may write in place and then {@link #advance} over. */
    public void reserve(int entries, long bytes) {
        if (count + entries >= offsets.length) {
            offsets = Arrays.copyOf(offsets, Math.max(count + entries + 1, count + (count >> 1) + 4));
        }
        long needed = offsets[count] + bytes;
        if (needed > data.length - PADDING) {
            if (needed > MAX_BYTES) {
                throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "a column holds more than 2 GB of text at once");
            }
            data = Arrays.copyOf(data, (int) Math.min(MAX_BYTES, Math.max(needed, data.length * 3L / 2)) + PADDING);
        }
    }

    /** Takes in entries whose bytes and end offsets were written in place. */
    public void advance(int entries) {
        count += entries;
    }

    public int compare(int entry, ByteStrings other, int otherEntry) {
        return Arrays.compareUnsigned(
                data,
                offsets[entry],
                offsets[entry + 1],
                other.data,
                other.offsets[otherEntry],
                other.offsets[otherEntry + 1]);
    }

    public long retainedBytes() {
        return data.length + 4L * offsets.length;
    }

    /** The same entries, to which more may be added. */
    public ByteStrings copy() {
        return new ByteStrings(Arrays.copyOf(data, usedBytes() + PADDING), Arrays.copyOf(offsets, count + 1), count);
    }

    ByteStrings view() {
        return dictionary ? this : new ByteStrings(data, offsets, count);
    }
}

package dev.silt.engine.vector;

import dev.silt.engine.type.Layout;
import java.util.Arrays;

/**
 * Values of one column. Fill it either by {@link #reset} and writing into its arrays, or by appending.
 *
 * <p>A vector belongs to whoever produced it, and is valid until the producer's next call: consumers copy what they
 * keep, and never write into it. A NULL row holds an arbitrary value that is safe to read.
 */
public abstract sealed class ValueVector permits Int64Vector, Float64Vector, Int128Vector, BytesVector {
    private static final boolean[] NO_NULLS = {};

    int size;
    int capacity;
    boolean constant;
    private boolean hasNulls;
    private boolean[] nulls = NO_NULLS;

    ValueVector(int capacity) {
        this.capacity = capacity;
    }

    public static ValueVector create(Layout layout, int capacity) {
        return switch (layout) {
            case INT64 -> new Int64Vector(capacity);
            case FLOAT64 -> new Float64Vector(capacity);
            case INT128 -> new Int128Vector(capacity);
            case BYTES -> new BytesVector(capacity);
        };
    }

    public abstract Layout layout();

    public final int size() {
        return size;
    }

    /** Makes room for {@code rows} rows of undefined values, none NULL, and forgets every hint. */
    public void reset(int rows) {
        size = 0;
        hasNulls = false;
        constant = false;
        ensureCapacity(rows);
        size = rows;
    }

    /** A hint that every row equals row 0, NULL or not. The arrays are filled all the same, so it can be ignored. */
    public final boolean isConstant() {
        return constant;
    }

    public final void setConstant(boolean constant) {
        this.constant = constant;
    }

    /** False only if no row is NULL. */
    public final boolean mayHaveNulls() {
        return hasNulls;
    }

    public final boolean isNull(int row) {
        return hasNulls && nulls[row];
    }

    /** A flag per row, for reading. Defined only while {@link #mayHaveNulls}. */
    public final boolean[] nulls() {
        return nulls;
    }

    /** A flag per row, for writing. Turns {@link #mayHaveNulls} on. */
    public final boolean[] writableNulls() {
        if (!hasNulls) {
            if (nulls.length < capacity) {
                nulls = new boolean[capacity];
            } else {
                Arrays.fill(nulls, 0, size, false);
            }
            hasNulls = true;
        }
        return nulls;
    }

    public final void setNull(int row, boolean isNull) {
        if (isNull || hasNulls) {
            writableNulls()[row] = isNull;
        }
    }

    public final void appendNull() {
        appendFiller();
        setNull(size - 1, true);
    }

    /** Appends a row of a vector with the same layout. */
    public abstract void appendFrom(ValueVector source, int row);

    /** Appends the rows {@code rows[from..to)} of a vector with the same layout. */
    public final void appendRows(ValueVector source, int[] rows, int from, int to) {
        int start = extend(to - from);
        copyRows(source, rows, from, to, start);
        if (source.hasNulls) {
            // The flag turns on only for a real NULL, since it sends every later reader down a slower path.
            for (int i = from; i < to; i++) {
                setNull(start + i - from, source.nulls[rows[i]]);
            }
        }
    }

    /** Appends the rows from {@code from} up to {@code to} of a vector with the same layout. */
    public final void appendRange(ValueVector source, int from, int to) {
        int start = extend(to - from);
        copyRange(source, from, to, start);
        if (source.hasNulls) {
            System.arraycopy(source.nulls, from, writableNulls(), start, to - from);
        }
    }

    /** Becomes the rows {@code rows[0..count)} of {@code source}. Strings are shared with it, not copied. */
    public void gather(ValueVector source, int[] rows, int count) {
        reset(0);
        appendRows(source, rows, 0, count);
        constant = source.constant;
    }

    /** Becomes {@code count} repeats of a row of {@code source}. */
    public final void fill(ValueVector source, int row, int count) {
        reset(count);
        fillValues(source, row);
        if (source.isNull(row)) {
            Arrays.fill(writableNulls(), 0, count, true);
        }
        constant = true;
    }

    /** Drops the rows from {@code rows} on. */
    public final void truncate(int rows) {
        size = Math.min(size, rows);
    }

    /** Orders two rows as SQL does when ascending: NULLs last and equal to each other, NaN above all numbers. */
    public final int compare(int row, ValueVector other, int otherRow) {
        if (hasNulls || other.hasNulls) {
            boolean isNull = isNull(row);
            boolean otherIsNull = other.isNull(otherRow);
            if (isNull || otherIsNull) {
                return Boolean.compare(isNull, otherIsNull);
            }
        }
        return compareValues(row, other, otherRow);
    }

    /** A read-only twin that shares the arrays. Appending to this vector leaves it intact; resetting does not. */
    public final ValueVector view() {
        ValueVector view = shareValues();
        view.size = size;
        view.capacity = size;
        view.constant = constant;
        view.hasNulls = hasNulls;
        view.nulls = hasNulls ? nulls : NO_NULLS;
        return view;
    }

    /** The heap memory that the arrays take. */
    public final long retainedBytes() {
        return nulls.length + valueBytes();
    }

    public final void ensureCapacity(int rows) {
        if (rows > capacity) {
            capacity = Math.max(rows, capacity + (capacity >> 1) + 4);
            growValues();
            if (hasNulls) {
                nulls = Arrays.copyOf(nulls, capacity);
            }
        }
    }

    /** Adds one row that is not NULL, and returns its index. */
    final int extend() {
        if (size == capacity) {
            ensureCapacity(size + 1);
        }
        if (hasNulls) {
            nulls[size] = false;
        }
        constant = false;
        return size++;
    }

    private int extend(int rows) {
        prepareAppend();
        int start = size;
        ensureCapacity(start + rows);
        size += rows;
        if (hasNulls) {
            Arrays.fill(nulls, start, size, false);
        }
        constant = false;
        return start;
    }

    /** Gives up whatever would not hold for further rows. */
    void prepareAppend() {}

    abstract void appendFiller();

    abstract void growValues();

    abstract void copyRows(ValueVector source, int[] rows, int from, int to, int start);

    abstract void copyRange(ValueVector source, int from, int to, int start);

    abstract void fillValues(ValueVector source, int row);

    abstract int compareValues(int row, ValueVector other, int otherRow);

    abstract ValueVector shareValues();

    abstract long valueBytes();
}

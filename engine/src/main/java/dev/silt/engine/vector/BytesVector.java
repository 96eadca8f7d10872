package dev.silt.engine.vector;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.type.Layout;
import java.util.Arrays;

/**
 * Text and binary values. Each row is a code that names an entry of {@link #strings}, so the flat and the dictionary
 * form are one, and moving rows moves no bytes. A NULL row has a valid code too.
 */
public final class BytesVector extends ValueVector {
    private static final byte[] EMPTY = {};

    private final ByteStrings own;
    private ByteStrings strings;
    private int[] codes;

    public BytesVector(int capacity) {
        this(new ByteStrings(capacity, 0), new int[capacity]);
    }

    private BytesVector(ByteStrings own, int[] codes) {
        super(codes.length);
        this.own = own;
        this.strings = own;
        this.codes = codes;
    }

    @Override
    public Layout layout() {
        return Layout.BYTES;
    }

    /** The entries: this vector's own, empty after a reset, or those that it borrowed. */
    public ByteStrings strings() {
        return strings;
    }

    public int[] codes() {
        return codes;
    }

    /** Makes the codes name another's entries, until the next reset. */
    public void borrow(ByteStrings entries) {
        strings = entries;
    }

    /** A {@linkplain #view view} whose rows name the same strings among other entries. */
    public BytesVector recoded(ByteStrings entries, int[] newCodes) {
        BytesVector view = (BytesVector) view();
        view.strings = entries;
        view.codes = newCodes;
        return view;
    }

    /** Whether entries may be added to {@link #strings}. */
    public boolean ownsStrings() {
        return strings == own;
    }

    public byte[] data() {
        return strings.data();
    }

    public int start(int row) {
        return strings.start(codes[row]);
    }

    public int length(int row) {
        return strings.length(codes[row]);
    }

    public byte[] getBytes(int row) {
        return Arrays.copyOfRange(data(), start(row), start(row) + length(row));
    }

    public String getString(int row) {
        return new String(data(), start(row), length(row), UTF_8);
    }

    /** Sets a row of a vector that owns its strings. */
    public void set(int row, byte[] source, int offset, int length) {
        codes[row] = own.add(source, offset, length);
    }

    public void append(byte[] source, int offset, int length) {
        prepareAppend();
        set(extend(), source, offset, length);
    }

    public void append(byte[] value) {
        append(value, 0, value.length);
    }

    public void append(String value) {
        append(value.getBytes(UTF_8));
    }

    @Override
    public void reset(int rows) {
        super.reset(rows);
        own.clear();
        strings = own;
    }

    @Override
    public void appendFrom(ValueVector source, int row) {
        if (source.isNull(row)) {
            appendNull();
        } else {
            BytesVector input = (BytesVector) source;
            append(input.data(), input.start(row), input.length(row));
        }
    }

    @Override
    public void gather(ValueVector source, int[] rows, int count) {
        BytesVector input = (BytesVector) source;
        reset(count);
        strings = input.strings;
        for (int i = 0; i < count; i++) {
            codes[i] = input.codes[rows[i]];
        }
        if (input.mayHaveNulls()) {
            boolean[] nulls = writableNulls();
            for (int i = 0; i < count; i++) {
                nulls[i] = input.isNull(rows[i]);
            }
        }
        constant = source.constant;
    }

    @Override
    void prepareAppend() {
        if (strings != own) {
            for (int row = 0; row < size; row++) {
                codes[row] = own.add(strings, codes[row]);
            }
            strings = own;
        }
    }

    @Override
    void appendFiller() {
        append(EMPTY);
    }

    @Override
    void growValues() {
        codes = Arrays.copyOf(codes, capacity);
    }

    @Override
    void copyRows(ValueVector source, int[] rows, int from, int to, int start) {
        BytesVector input = (BytesVector) source;
        for (int i = from; i < to; i++) {
            codes[start + i - from] = input.codes[rows[i]];
        }
        own.addAll(input.strings, codes, start, start + to - from);
    }

    @Override
    void copyRange(ValueVector source, int from, int to, int start) {
        BytesVector input = (BytesVector) source;
        System.arraycopy(input.codes, from, codes, start, to - from);
        own.addAll(input.strings, codes, start, start + to - from);
    }

    @Override
    void fillValues(ValueVector source, int row) {
        BytesVector input = (BytesVector) source;
        Arrays.fill(codes, 0, size, own.add(input.strings, input.codes[row]));
    }

    @Override
    int compareValues(int row, ValueVector other, int otherRow) {
        BytesVector right = (BytesVector) other;
        return strings.compare(codes[row], right.strings, right.codes[otherRow]);
    }

    @Override
    ValueVector shareValues() {
        return new BytesVector(strings.view(), codes);
    }

    @Override
    long valueBytes() {
        return 4L * codes.length + own.retainedBytes();
    }
}

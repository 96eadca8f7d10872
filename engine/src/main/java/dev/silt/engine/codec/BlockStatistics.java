package dev.silt.engine.codec;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a scan can know about a block without reading it. Stored as {@link DataOutput} writes these fields:
 *
 * <pre>
 * byte layout; int rowCount; int nullCount
 * (boolean present; value)[2]      the bounds: a long, a double, two longs, or a length byte and bytes
 * byte length; bytes               the sum in two's complement; the length is 0 if there is none
 * </pre>
 *
 * @param range exact, except that strings longer than {@value #MAX_BOUND_BYTES} bytes are shortened, perhaps inside a
 *     character
 * @param sum the exact sum of the values that are not NULL, for the integer layouts only
 */
public record BlockStatistics(
        int rowCount,
        int nullCount,
        ValueRange range,
        @Nullable BigInteger sum) {
    public static final int MAX_BOUND_BYTES = 32;

    private static final List<Layout> LAYOUTS = List.of(Layout.INT64, Layout.FLOAT64, Layout.INT128, Layout.BYTES);
    private static final long LOW_HALF = 0xFFFFFFFFL;

    /** The statistics of the rows from {@code from} up to {@code to}. */
    public static BlockStatistics of(ValueVector values, int from, int to) {
        int nullCount = countNulls(values, from, to);
        ValueVector bounds = ValueVector.create(values.layout(), 2);
        BigInteger sum = null;
        if (nullCount == to - from) {
            bounds.appendNull();
            bounds.appendNull();
            sum = values instanceof Int64Vector || values instanceof Int128Vector ? BigInteger.ZERO : null;
        } else if (values instanceof Int64Vector longs) {
            sum = summarize(longs, from, to, nullCount > 0, (Int64Vector) bounds);
        } else if (values instanceof BytesVector text) {
            boundText(text, from, to, (BytesVector) bounds);
        } else {
            bounds = ValueRange.of(values, from, to).bounds();
            sum = values instanceof Int128Vector wide ? sumWide(wide, from, to) : null;
        }
        return create(to - from, nullCount, bounds, sum);
    }

    /** The same, for strings whose distinct values are known. */
    static BlockStatistics of(ValueVector values, int from, int to, BytesVector distinct) {
        BytesVector bounds = new BytesVector(2);
        boundText(distinct, 0, distinct.size(), bounds);
        return create(to - from, countNulls(values, from, to), bounds, null);
    }

    public static BlockStatistics read(DataInput in) throws IOException {
        int layout = in.readUnsignedByte();
        int rowCount = in.readInt();
        int nullCount = in.readInt();
        ByteReader.require(
                layout < LAYOUTS.size() && nullCount >= 0 && nullCount <= rowCount, "its statistics are malformed");
        ValueVector bounds = ValueVector.create(LAYOUTS.get(layout), 2);
        for (int row = 0; row < 2; row++) {
            if (!in.readBoolean()) {
                bounds.appendNull();
                continue;
            }
            switch (bounds) {
                case Int64Vector longs -> longs.append(in.readLong());
                case Float64Vector doubles -> doubles.append(in.readDouble());
                case Int128Vector wide -> wide.append(in.readLong(), in.readLong());
                case BytesVector text -> text.append(readBytes(in));
            }
        }
        byte[] sum = readBytes(in);
        return create(rowCount, nullCount, bounds, sum.length == 0 ? null : new BigInteger(sum));
    }

    public void write(DataOutput out) throws IOException {
        ValueVector bounds = range.bounds();
        out.writeByte(LAYOUTS.indexOf(bounds.layout()));
        out.writeInt(rowCount);
        out.writeInt(nullCount);
        for (int row = 0; row < 2; row++) {
            out.writeBoolean(!bounds.isNull(row));
            if (bounds.isNull(row)) {
                continue;
            }
            switch (bounds) {
                case Int64Vector longs -> out.writeLong(longs.get(row));
                case Float64Vector doubles -> out.writeDouble(doubles.get(row));
                case Int128Vector wide -> {
                    out.writeLong(wide.high(row));
                    out.writeLong(wide.low(row));
                }
                case BytesVector text -> writeBytes(text.getBytes(row), out);
            }
        }
        writeBytes(sum == null ? new byte[0] : sum.toByteArray(), out);
    }

    private static BlockStatistics create(int rowCount, int nullCount, ValueVector bounds, @Nullable BigInteger sum) {
        return new BlockStatistics(
                rowCount, nullCount, new ValueRange(bounds, nullCount < rowCount, nullCount > 0), sum);
    }

    private static int countNulls(ValueVector values, int from, int to) {
        int nullCount = 0;
        for (int row = from; values.mayHaveNulls() && row < to; row++) {
            nullCount += values.isNull(row) ? 1 : 0;
        }
        return nullCount;
    }

    /** Appends the bounds and returns the sum, whose halves are added apart so that neither can overflow. */
    private static BigInteger summarize(Int64Vector vector, int from, int to, boolean hasNulls, Int64Vector bounds) {
        long[] values = vector.values();
        boolean[] nulls = vector.nulls();
        long minimum = Long.MAX_VALUE;
        long maximum = Long.MIN_VALUE;
        long highSum = 0;
        long lowSum = 0;
        for (int row = from; row < to; row++) {
            if (!hasNulls || !nulls[row]) {
                long value = values[row];
                minimum = Math.min(minimum, value);
                maximum = Math.max(maximum, value);
                highSum += value >> 32;
                lowSum += value & LOW_HALF;
            }
        }
        bounds.append(minimum);
        bounds.append(maximum);
        return BigInteger.valueOf(highSum).shiftLeft(32).add(BigInteger.valueOf(lowSum));
    }

    private static BigInteger sumWide(Int128Vector values, int from, int to) {
        long top = 0;
        long upper = 0;
        long lower = 0;
        long bottom = 0;
        for (int row = from; row < to; row++) {
            if (!values.isNull(row)) {
                top += values.high(row) >> 32;
                upper += values.high(row) & LOW_HALF;
                lower += values.low(row) >>> 32;
                bottom += values.low(row) & LOW_HALF;
            }
        }
        return Values.toBigInteger(top, lower).shiftLeft(Integer.SIZE).add(Values.toBigInteger(upper, bottom));
    }

    private static void boundText(BytesVector values, int from, int to, BytesVector bounds) {
        byte[] data = values.data();
        int least = -1;
        int greatest = -1;
        long leastPrefix = Long.MAX_VALUE;
        long greatestPrefix = Long.MIN_VALUE;
        for (int row = from; row < to; row++) {
            if (values.isNull(row)) {
                continue;
            }
            // The first eight bytes, as a number that orders as they do, settle most rows.
            long prefix = Long.reverseBytes(Words.head(data, values.start(row), values.length(row))) ^ Long.MIN_VALUE;
            if (prefix <= leastPrefix && (least < 0 || prefix < leastPrefix || compareTied(values, row, least) < 0)) {
                least = row;
                leastPrefix = prefix;
            }
            if (prefix >= greatestPrefix
                    && (greatest < 0 || prefix > greatestPrefix || compareTied(values, row, greatest) > 0)) {
                greatest = row;
                greatestPrefix = prefix;
            }
        }
        bounds.append(data, values.start(least), Math.min(values.length(least), MAX_BOUND_BYTES));
        appendUpperBound(data, values.start(greatest), values.length(greatest), bounds);
    }

    private static int compareTied(BytesVector values, int row, int other) {
        return values.length(row) <= Long.BYTES
                ? values.length(row) - values.length(other)
                : values.compare(row, values, other);
    }

    private static void appendUpperBound(byte[] data, int start, int length, BytesVector bounds) {
        if (length <= MAX_BOUND_BYTES) {
            bounds.append(data, start, length);
            return;
        }
        int kept = MAX_BOUND_BYTES;
        while (kept > 0 && data[start + kept - 1] == (byte) 0xFF) {
            kept--;
        }
        if (kept == 0) {
            bounds.appendNull();
        } else {
            byte[] bound = Arrays.copyOfRange(data, start, start + kept);
            bound[kept - 1]++;
            bounds.append(bound);
        }
    }

    private static byte[] readBytes(DataInput in) throws IOException {
        byte[] bytes = new byte[in.readUnsignedByte()];
        in.readFully(bytes);
        return bytes;
    }

    private static void writeBytes(byte[] bytes, DataOutput out) throws IOException {
        out.writeByte(bytes.length);
        out.write(bytes);
    }
}

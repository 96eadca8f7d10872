package dev.silt.api.format;

import static java.lang.invoke.MethodHandles.byteArrayViewVarHandle;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.spi.ResultColumn;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;

/** One column of a record batch, in Arrow's layout. A NULL's slot is zero: a vector may hold another row's value there. */
final class ArrowColumn {
    private static final VarHandle SHORTS = byteArrayViewVarHandle(short[].class, LITTLE_ENDIAN);
    private static final VarHandle INTS = byteArrayViewVarHandle(int[].class, LITTLE_ENDIAN);
    private static final VarHandle LONGS = byteArrayViewVarHandle(long[].class, LITTLE_ENDIAN);
    private static final long NANOS_PER_MICRO = 1000;

    private final ResultColumn column;
    private final TypeKind kind;
    private final int width;
    private final TextBuffer validity = new TextBuffer();
    /** The values, or the offsets of strings. */
    private final TextBuffer slots = new TextBuffer();

    private final TextBuffer strings = new TextBuffer();
    private int rowCount;
    private int nullCount;

    ArrowColumn(ResultColumn column) {
        this.column = column;
        kind = column.type().kind();
        width = switch (kind) {
            case BOOLEAN -> 1;
            case SMALLINT -> 2;
            case INTEGER, DATE, REAL, VARCHAR, VARBINARY, JSON -> 4;
            case BIGINT, DOUBLE, TIME, TIMESTAMP, TIMESTAMPTZ -> 8;
            case DECIMAL, UUID, INTERVAL -> 16;
        };
        clear();
    }

    /** The most bytes that a row takes, beside those of its string. */
    int width() {
        return width;
    }

    int nullCount() {
        return nullCount;
    }

    /** The buffers in Arrow's order. Without NULLs, the validity bitmap is empty. */
    List<TextBuffer> buffers() {
        TextBuffer bitmap = nullCount == 0 ? new TextBuffer() : validity;
        return hasStrings() ? List.of(bitmap, slots, strings) : List.of(bitmap, slots);
    }

    void clear() {
        validity.clear();
        slots.clear();
        strings.clear();
        rowCount = 0;
        nullCount = 0;
        if (hasStrings()) {
            int at = slots.extend(width);
            INTS.set(slots.data(), at, 0);
        }
    }

    void append(ValueVector vector, int[] rows, int from, int to) {
        int count = to - from;
        growBitmap(validity, count);
        if (kind == TypeKind.BOOLEAN) {
            appendBooleans((Int64Vector) vector, rows, from, to);
        } else {
            int at = slots.extend(count * width);
            switch (vector) {
                case Int64Vector longs -> putLongs(longs.values(), rows, from, to, at);
                case Float64Vector doubles -> putDoubles(doubles.values(), rows, from, to, at);
                case Int128Vector wide -> putWide(wide, rows, from, to, at);
                case BytesVector bytes -> putStrings(bytes, rows, from, to, at);
            }
        }
        if (vector.mayHaveNulls()) {
            markNulls(vector.nulls(), rows, from, to);
        }
        rowCount += count;
    }

    private boolean hasStrings() {
        return column.type().layout() == Layout.BYTES;
    }

    /** New bits are set. */
    private void growBitmap(TextBuffer bitmap, int count) {
        int at = bitmap.extend(Math.ceilDiv(rowCount + count, Byte.SIZE) - bitmap.length());
        Arrays.fill(bitmap.data(), at, bitmap.length(), (byte) -1);
    }

    private static void clearBit(TextBuffer bitmap, int index) {
        bitmap.data()[index >>> 3] &= (byte) ~(1 << (index & 7));
    }

    private void markNulls(boolean[] nulls, int[] rows, int from, int to) {
        for (int i = from; i < to; i++) {
            if (nulls[rows[i]]) {
                int index = rowCount + i - from;
                nullCount++;
                clearBit(validity, index);
                if (kind == TypeKind.BOOLEAN) {
                    clearBit(slots, index);
                } else if (!hasStrings()) {
                    Arrays.fill(slots.data(), index * width, (index + 1) * width, (byte) 0);
                }
            }
        }
    }

    private void appendBooleans(Int64Vector vector, int[] rows, int from, int to) {
        growBitmap(slots, to - from);
        for (int i = from; i < to; i++) {
            if (vector.get(rows[i]) == 0) {
                clearBit(slots, rowCount + i - from);
            }
        }
    }

    private void putLongs(long[] values, int[] rows, int from, int to, int start) {
        byte[] data = slots.data();
        switch (width) {
            case 2 -> {
                for (int i = from, at = start; i < to; i++, at += 2) {
                    SHORTS.set(data, at, (short) values[rows[i]]);
                }
            }
            case 4 -> {
                for (int i = from, at = start; i < to; i++, at += 4) {
                    INTS.set(data, at, (int) values[rows[i]]);
                }
            }
            case 8 -> {
                for (int i = from, at = start; i < to; i++, at += 8) {
                    LONGS.set(data, at, values[rows[i]]);
                }
            }
            default -> {
                for (int i = from, at = start; i < to; i++, at += 16) {
                    putPair(data, at, values[rows[i]], values[rows[i]] >> 63);
                }
            }
        }
    }

    private void putDoubles(double[] values, int[] rows, int from, int to, int start) {
        byte[] data = slots.data();
        if (kind == TypeKind.REAL) {
            for (int i = from, at = start; i < to; i++, at += 4) {
                INTS.set(data, at, Float.floatToRawIntBits((float) values[rows[i]]));
            }
        } else {
            for (int i = from, at = start; i < to; i++, at += 8) {
                LONGS.set(data, at, Double.doubleToRawLongBits(values[rows[i]]));
            }
        }
    }

    private void putWide(Int128Vector vector, int[] rows, int from, int to, int start) {
        byte[] data = slots.data();
        for (int i = from, at = start; i < to; i++, at += 16) {
            long high = vector.high(rows[i]);
            long low = vector.low(rows[i]);
            if (kind == TypeKind.DECIMAL) {
                putPair(data, at, low, high);
            } else if (kind == TypeKind.UUID) {
                putPair(data, at, Long.reverseBytes(high ^ Long.MIN_VALUE), Long.reverseBytes(low));
            } else if (!vector.isNull(rows[i])) {
                putPair(data, at, Long.rotateLeft(high, Integer.SIZE), nanoseconds(low));
            }
        }
    }

    private long nanoseconds(long microseconds) {
        try {
            return Math.multiplyExact(microseconds, NANOS_PER_MICRO);
        } catch (ArithmeticException overflow) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "the hours of an interval in column \"%s\" exceed Arrow's 292 years: cast it to VARCHAR"
                            .formatted(column.name()),
                    overflow);
        }
    }

    private void putStrings(BytesVector vector, int[] rows, int from, int to, int start) {
        byte[] offsets = slots.data();
        byte[] data = vector.data();
        for (int i = from, at = start; i < to; i++, at += 4) {
            int row = rows[i];
            if (!vector.isNull(row)) {
                strings.append(data, vector.start(row), vector.length(row));
            }
            INTS.set(offsets, at, strings.length());
        }
    }

    private static void putPair(byte[] data, int at, long first, long second) {
        LONGS.set(data, at, first);
        LONGS.set(data, at + Long.BYTES, second);
    }
}

package dev.silt.engine.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Vectors, arrays and text as the log and the metadata hold them: uncompressed, because a commit waits for them.
 *
 * <p>A vector is its layout, its size, whether a byte per row of NULL flags follows, and then its values: little-endian
 * words (for 128 bits the low ones, a flag, and the high ones if it is set), or all lengths and then all bytes.
 */
public final class PlainFormat {
    private PlainFormat() {}

    public static void writeVector(ByteSink output, ValueVector vector) throws IOException {
        int size = vector.size();
        writeLayout(output, vector.layout());
        output.writeInt(size);
        output.writeBoolean(vector.mayHaveNulls());
        if (vector.mayHaveNulls()) {
            ByteBuffer flags = output.claim(size);
            for (int row = 0; row < size; row++) {
                flags.put(vector.isNull(row) ? (byte) 1 : 0);
            }
        }
        switch (vector) {
            case Int64Vector longs -> writeLongs(output, longs.values(), size);
            case Float64Vector doubles ->
                output.claim(8L * size).asDoubleBuffer().put(doubles.values(), 0, size);
            case Int128Vector wide -> {
                writeLongs(output, wide.lows(), size);
                output.writeBoolean(!wide.isNarrow());
                if (!wide.isNarrow()) {
                    writeLongs(output, wide.highs(), size);
                }
            }
            case BytesVector bytes -> writeStrings(output, bytes);
        }
    }

    public static ValueVector readVector(ByteSource input) throws IOException {
        Layout layout = readLayout(input);
        int size = input.readCount(Integer.BYTES);
        ValueVector vector = ValueVector.create(layout, size);
        vector.reset(size);
        if (input.readBoolean()) {
            ByteBuffer flags = window(input, size);
            for (int row = 0; row < size; row++) {
                vector.setNull(row, flags.get() != 0);
            }
        }
        switch (vector) {
            case Int64Vector longs -> readLongs(input, longs.values(), size);
            case Float64Vector doubles ->
                window(input, 8L * size).asDoubleBuffer().get(doubles.values(), 0, size);
            case Int128Vector wide -> {
                readLongs(input, wide.lows(), size);
                if (input.readBoolean()) {
                    readLongs(input, wide.writableHighs(), size);
                }
            }
            case BytesVector bytes -> readStrings(input, bytes);
        }
        return vector;
    }

    public static void writeLongs(ByteSink output, long[] values, int count) {
        output.claim(8L * count).asLongBuffer().put(values, 0, count);
    }

    public static void readLongs(ByteSource input, long[] values, int count) throws IOException {
        window(input, 8L * count).asLongBuffer().get(values, 0, count);
    }

    /** A length and UTF-8. Unlike {@code writeUTF}, it takes any length. */
    public static void writeText(ByteSink output, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        output.writeInt(bytes.length);
        output.write(bytes);
    }

    public static String readText(ByteSource input) throws IOException {
        return new String(window(input, input.readInt()).array(), UTF_8);
    }

    private static void writeLayout(ByteSink output, Layout layout) throws IOException {
        output.writeByte(
                switch (layout) {
                    case INT64 -> 'I';
                    case FLOAT64 -> 'F';
                    case INT128 -> 'W';
                    case BYTES -> 'B';
                });
    }

    private static Layout readLayout(ByteSource input) throws IOException {
        return switch (input.readByte()) {
            case 'I' -> Layout.INT64;
            case 'F' -> Layout.FLOAT64;
            case 'W' -> Layout.INT128;
            case 'B' -> Layout.BYTES;
            default -> throw new IOException("a vector has an unknown layout");
        };
    }

    private static void writeStrings(ByteSink output, BytesVector vector) {
        ByteBuffer lengths = output.claim(4L * vector.size());
        long total = 0;
        for (int row = 0; row < vector.size(); row++) {
            lengths.putInt(vector.length(row));
            total += vector.length(row);
        }
        ByteBuffer bytes = output.claim(total);
        for (int row = 0; row < vector.size(); row++) {
            bytes.put(vector.data(), vector.start(row), vector.length(row));
        }
    }

    private static void readStrings(ByteSource input, BytesVector vector) throws IOException {
        int[] lengths = new int[vector.size()];
        window(input, 4L * lengths.length).asIntBuffer().get(lengths);
        long total = 0;
        for (int length : lengths) {
            ByteSource.require(length >= 0, "a length is negative");
            total += length;
        }
        byte[] bytes = window(input, total).array();
        vector.strings().reserve(lengths.length, bytes.length);
        for (int row = 0, start = 0; row < lengths.length; start += lengths[row++]) {
            vector.set(row, bytes, start, lengths[row]);
        }
    }

    private static ByteBuffer window(ByteSource input, long length) throws IOException {
        return ByteBuffer.wrap(input.take(length)).order(ByteOrder.LITTLE_ENDIAN);
    }
}

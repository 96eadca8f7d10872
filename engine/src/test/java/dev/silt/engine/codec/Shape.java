package dev.silt.engine.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;

/**
 * A kind of column, and the codec that a full block of it should get. Its model is a list of Long, Double, BigInteger or
 * hexadecimal String, which sort as the engine's values do.
 */
record Shape(String name, Layout layout, Codec codec, BiFunction<Random, Integer, Object> generator) {
    private static final long[] EXTREMES = {Long.MIN_VALUE, Long.MAX_VALUE, 0, -1, 1, Long.MIN_VALUE + 1};
    private static final double[] SPECIALS = {
        0.0, -0.0, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.MIN_VALUE, 0x1p63, 1.5
    };
    private static final String[] WORDS = "the quick brown fox naïve 雪 \0 \0\0 over lazy dogs, again".split(" ");

    static List<Shape> all() {
        return List.of(
                longs("one value", Codec.CONSTANT, (random, row) -> Long.MIN_VALUE),
                longs("runs", Codec.RLE, (random, row) -> row / 3000 * 7919L % 13 - 5),
                longs("short runs", Codec.RLE, (random, row) -> new Random(row / 40 * 7919L).nextLong()),
                longs("small", Codec.FOR, (random, row) -> random.nextLong(-500, 500)),
                longs("flags", Codec.FOR, (random, row) -> random.nextLong(2)),
                longs("multiples", Codec.FOR, (random, row) -> 7 + random.nextLong(-900, 900) * 1_000_000),
                longs("56 bits", Codec.FOR, (random, row) -> random.nextLong() >> 8),
                longs("any", Codec.FOR, (random, row) -> random.nextLong()),
                longs("outliers", Codec.PFOR, (random, row) -> row % 97 == 0 ? random.nextLong() : random.nextLong(64)),
                longs("rare extremes", Codec.PFOR, (random, row) -> row % 50 == 0 ? EXTREMES[row / 50 % 6] : row % 2L),
                longs("serial", Codec.PFOR_DELTA, (random, row) -> 1_000_000L + row),
                longs("wrapping", Codec.PFOR_DELTA, (random, row) -> Long.MAX_VALUE - 100 + row),
                longs("gaps", Codec.PFOR_DELTA, (random, row) -> row / 3 + ((row / 500L) << 30) + random.nextLong(2)),
                longs("extremes", Codec.DICTIONARY, (random, row) -> EXTREMES[random.nextInt(6)]),
                doubles("negative zero", Codec.CONSTANT, (random, row) -> -0.0),
                doubles("prices", Codec.FOR, (random, row) -> random.nextInt(-9999, 9999) / 100.0),
                doubles("ticks", Codec.PFOR_DELTA, (random, row) -> row / 8.0),
                doubles("measurements", Codec.FOR, (random, row) -> random.nextGaussian()),
                doubles("specials", Codec.DICTIONARY, (random, row) -> SPECIALS[random.nextInt(8)]),
                wide("narrow", Codec.FOR, (random, row) -> BigInteger.valueOf(random.nextInt())),
                wide(
                        "only highs vary",
                        Codec.CONSTANT,
                        (random, row) -> BigInteger.valueOf(row - 9L).shiftLeft(64)),
                wide("identifiers", Codec.FOR, (random, row) -> new BigInteger(bytes(random, 16))),
                text("empty", Codec.CONSTANT, (random, row) -> ""),
                text("text runs", Codec.RLE, (random, row) -> "region " + row / 5000),
                text("categories", Codec.DICTIONARY, (random, row) -> sentence(random, 2)),
                text("text keys", Codec.SYMBOLS, (random, row) -> "customer#" + random.nextInt(1 << 30)),
                text("prose", Codec.SYMBOLS, (random, row) -> sentence(random, random.nextInt(4, 12))),
                text("few long", Codec.SYMBOLS, (random, row) -> sentence(random, row % 5000 == 7 ? 9000 : 6)),
                text(
                        "no zero bytes",
                        Codec.SYMBOLS,
                        (random, row) -> sentence(random, row % 5000 == 7 ? 9000 : row % 9)
                                .replace('\0', '~')),
                text(
                        "documents",
                        Codec.LZ4,
                        (random, row) -> row / 600 == 1 ? "" : hex(bytes(new Random(5), 90)) + row),
                new Shape(
                        "binary", Layout.BYTES, Codec.PLAIN, (random, row) -> hex(bytes(random, random.nextInt(40)))));
    }

    List<Object> generate(Random random, int count, double nullShare) {
        List<Object> model = new ArrayList<>();
        for (int row = 0; row < count; row++) {
            model.add(random.nextDouble() < nullShare ? null : generator.apply(random, row));
        }
        return model;
    }

    /** A vector of the model, in which NULL rows hold misleading values. */
    ValueVector toVector(List<Object> model) {
        ValueVector vector = ValueVector.create(layout, 0);
        Random random = new Random(0);
        for (Object element : model) {
            Object value = element == null ? generator.apply(random, 123_456) : element;
            switch (vector) {
                case Int64Vector longs -> longs.append((Long) value);
                case Float64Vector doubles -> doubles.append((Double) value);
                case Int128Vector wide ->
                    wide.append(((BigInteger) value).shiftRight(64).longValue(), ((BigInteger) value).longValue());
                case BytesVector text -> text.append(HexFormat.of().parseHex((String) value));
            }
            vector.setNull(vector.size() - 1, element == null);
        }
        return vector;
    }

    static Object read(ValueVector vector, int row) {
        if (vector.isNull(row)) {
            return null;
        }
        return switch (vector) {
            case Int64Vector longs -> longs.get(row);
            case Float64Vector doubles -> doubles.get(row);
            case Int128Vector wide -> Values.toBigInteger(wide.high(row), wide.low(row));
            case BytesVector text -> hex(text.getBytes(row));
        };
    }

    static int order(Object left, Object right) {
        if (left == null || right == null) {
            return Boolean.compare(left == null, right == null);
        }
        return switch (left) {
            case Long value -> value.compareTo((Long) right);
            case Double value -> Double.compare(value + 0.0, (Double) right + 0.0);
            case BigInteger value -> value.compareTo((BigInteger) right);
            default -> ((String) left).compareTo((String) right);
        };
    }

    static Block open(byte[] encoded) {
        byte[] padded = Arrays.copyOf(encoded, encoded.length + Block.PADDING);
        Arrays.fill(padded, encoded.length, padded.length, (byte) 0xA5);
        return Block.open(padded, encoded.length);
    }

    @Override
    public String toString() {
        return name;
    }

    private static Shape longs(String name, Codec codec, BiFunction<Random, Integer, Long> generator) {
        return new Shape(name, Layout.INT64, codec, generator::apply);
    }

    private static Shape doubles(String name, Codec codec, BiFunction<Random, Integer, Double> generator) {
        return new Shape(name, Layout.FLOAT64, codec, generator::apply);
    }

    private static Shape wide(String name, Codec codec, BiFunction<Random, Integer, BigInteger> generator) {
        return new Shape(name, Layout.INT128, codec, generator::apply);
    }

    private static Shape text(String name, Codec codec, BiFunction<Random, Integer, String> generator) {
        return new Shape(
                name,
                Layout.BYTES,
                codec,
                (random, row) -> hex(generator.apply(random, row).getBytes(UTF_8)));
    }

    private static String sentence(Random random, int words) {
        StringBuilder sentence = new StringBuilder();
        for (int i = 0; i < words; i++) {
            sentence.append(WORDS[random.nextInt(WORDS.length)]).append(random.nextBoolean() ? " " : "");
        }
        return sentence.toString();
    }

    private static byte[] bytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private static String hex(byte[] bytes) {
        return HexFormat.of().formatHex(bytes);
    }
}

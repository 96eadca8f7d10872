package dev.silt.engine.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BlockTest {
    private static final String SHAPES = "dev.silt.engine.codec.Shape#all";
    // Shared, so that state left over from one block would spoil another.
    private static final BlockEncoder ENCODER = new BlockEncoder();

    private final Random random = new Random(7);

    @Test
    void everyCodecHasAShape() {
        assertThat(Shape.all()).extracting(Shape::codec).contains(Codec.values());
    }

    @ParameterizedTest
    @MethodSource(SHAPES)
    void choosesTheCodecAndGivesBackEveryRow(Shape shape) {
        List<Object> model = shape.generate(random, Block.MAX_ROWS, 0);
        Block block = encode(shape, model, false);
        assertThat(block.codec()).isEqualTo(shape.codec());
        checkReads(shape, model, block);
    }

    @ParameterizedTest
    @MethodSource(SHAPES)
    void keepsNullsAtAnySize(Shape shape) {
        for (int count : new int[] {0, 1, 2, 33, 64, 257, 2048, 2049, random.nextInt(3000, 7000)}) {
            for (double nullShare : new double[] {0, 0.05, 0.97, 1}) {
                List<Object> model = shape.generate(random, count, nullShare);
                checkReads(shape, model, encode(shape, model, random.nextBoolean()));
            }
        }
    }

    @ParameterizedTest
    @MethodSource(SHAPES)
    void searchesSortedRangesAmongUnsortedRows(Shape shape) {
        for (int trial = 0; trial < 8; trial++) {
            List<Object> model = shape.generate(random, random.nextInt(1, 5000), trial % 3 * 0.1);
            int from = trial < 2 ? 0 : random.nextInt(model.size());
            int to = trial < 2
                    ? model.size()
                    : from + random.nextInt(Math.min(model.size() - from, 1 << (2 * trial)) + 1);
            List<Object> range = model.subList(from, to);
            range.sort(Shape::order);
            boolean searchable = trial % 2 == 0;
            Block block = encode(shape, model, searchable);
            assertTrue(!searchable || block.codec() != Codec.LZ4);
            List<Object> keys = shape.generate(random, 10, 0.1);
            for (int i = 0; i < 30 && !range.isEmpty(); i++) {
                Object key = range.get(i == 0 ? 0 : i == 1 ? range.size() - 1 : random.nextInt(range.size()));
                keys.add(key);
                if (key instanceof String hex) {
                    keys.add(i % 2 == 0 ? hex + "00" : hex.substring(0, Math.max(0, hex.length() - 2)));
                }
            }
            ValueVector keyVector = shape.toVector(keys);
            for (int keyRow = 0; keyRow < keys.size(); keyRow++) {
                int below = from;
                int atOrBelow = from;
                for (Object value : range) {
                    int order = Shape.order(value, keys.get(keyRow));
                    below += order < 0 ? 1 : 0;
                    atOrBelow += order <= 0 ? 1 : 0;
                }
                assertEquals(below, block.lowerBound(from, to, keyVector, keyRow));
                assertEquals(atOrBelow, block.upperBound(from, to, keyVector, keyRow));
            }
        }
    }

    @ParameterizedTest
    @MethodSource(SHAPES)
    void damageGivesACodedErrorOrRowsButNoOtherFailure(Shape shape) {
        int count = 1500;
        byte[] encoded = ENCODER.encode(shape.toVector(shape.generate(random, count, 0.01)), 0, count, false);
        for (int length : new int[] {0, 1, encoded.length / 2, encoded.length - 1, encoded.length + 1}) {
            assertThatThrownBy(() -> Shape.open(Arrays.copyOf(encoded, length)))
                    .isInstanceOfSatisfying(SiltException.class, e -> assertEquals(ErrorCode.CORRUPT_DATA, e.code()));
        }
        for (int trial = 0; trial < 150; trial++) {
            byte[] damaged = encoded.clone();
            damaged[random.nextInt(1, Math.min(damaged.length, trial % 2 == 0 ? 260 : Integer.MAX_VALUE))] ^=
                    (byte) random.nextInt(1, 256);
            try {
                Block block = Shape.open(damaged);
                ValueVector out = ValueVector.create(shape.layout(), 0);
                block.decode(0, select(Math.min(count, block.rowCount()), 1), out);
                block.appendRows(new int[] {0, block.rowCount() - 1}, 0, 2, 0, out);
            } catch (SiltException e) {
                assertEquals(ErrorCode.CORRUPT_DATA, e.code());
            }
        }
    }

    @Test
    void hintsAtRunsDictionariesAndNarrowValues() {
        BytesVector text = new BytesVector(0);
        Int128Vector wide = new Int128Vector(0);
        wide.append(5, 5);
        for (int row = 0; row < 2 * Batch.CAPACITY; row++) {
            text.append(row < 3000 ? "north" : "south");
            wide.append(-1, -1 - row);
        }
        Block block = Shape.open(ENCODER.encode(text, 0, text.size(), false));
        BytesVector first = new BytesVector(0);
        BytesVector second = new BytesVector(0);
        block.decode(0, select(Batch.CAPACITY, 1), first);
        block.decode(Batch.CAPACITY, select(Batch.CAPACITY, 1), second);
        assertThat(first.isConstant()).isTrue();
        assertThat(second.isConstant()).isFalse();
        assertThat(first.strings()).isSameAs(second.strings());
        assertThat(first.strings().isDictionary()).isTrue();

        Shape.open(ENCODER.encode(wide, 1, 100, false)).decode(0, select(99, 1), wide);
        assertThat(wide.isNarrow()).isTrue();
    }

    @Test
    void keepsThePayloadOfANaN() {
        long bits = 0x7FF8_0000_0000_1234L;
        Float64Vector doubles = new Float64Vector(0);
        doubles.append(1.5);
        doubles.append(Double.longBitsToDouble(bits));
        Shape.open(ENCODER.encode(doubles, 0, 2, false)).decode(0, select(2, 1), doubles);
        assertThat(Double.doubleToRawLongBits(doubles.get(1))).isEqualTo(bits);
    }

    /** Encodes the model from the middle of a longer vector. */
    private Block encode(Shape shape, List<Object> model, boolean searchable) {
        List<Object> framed = shape.generate(random, 3, 0.3);
        framed.addAll(model);
        framed.addAll(shape.generate(random, 2, 0.3));
        return Shape.open(ENCODER.encode(shape.toVector(framed), 3, 3 + model.size(), searchable));
    }

    private void checkReads(Shape shape, List<Object> model, Block block) {
        assertEquals(model.size(), block.rowCount());
        ValueVector out = ValueVector.create(shape.layout(), 0);
        for (double share : new double[] {1, 0.5, 0.1, 0.002, 0}) {
            for (int from = 0; from < model.size(); from += Batch.CAPACITY) {
                int size = Math.min(Batch.CAPACITY, model.size() - from);
                Selection rows = select(share == 0.5 ? random.nextInt(size + 1) : size, share);
                block.decode(from, rows, out);
                checkVector(model.subList(from, from + rows.size()), rows, out);
            }
            int base = 1000;
            int[] rows = IntStream.range(0, model.size())
                    .filter(row -> random.nextDouble() < share)
                    .map(row -> row + base)
                    .toArray();
            // Appends to what the last decode left, which may be borrowed and must all be readable.
            int start = out.size();
            int skipped = Math.min(1, rows.length);
            block.appendRows(rows, skipped, rows.length, base, out);
            assertEquals(start + rows.length - skipped, out.size());
            for (int i = skipped; i < rows.length; i++) {
                assertEquals(model.get(rows[i] - base), Shape.read(out, start + i - skipped));
            }
        }
    }

    private static void checkVector(List<Object> expected, Selection rows, ValueVector out) {
        assertEquals(rows.size(), out.size());
        List<Object> actual = new ArrayList<>();
        for (int row = 0; row < out.size(); row++) {
            actual.add(Shape.read(out, row));
            if (out.isConstant()) {
                assertEquals(expected.get(row), actual.getFirst());
            }
        }
        for (int i = 0; i < rows.count(); i++) {
            int row = rows.rows()[i];
            assertEquals(expected.get(row), actual.get(row));
            if (out instanceof Int64Vector longs && !out.isNull(row)) {
                assertTrue(longs.lowerBound() <= longs.get(row) && longs.get(row) <= longs.upperBound());
            }
        }
    }

    private Selection select(int size, double share) {
        Selection rows = new Selection();
        rows.selectNone(size);
        int count = 0;
        for (int row = 0; row < size; row++) {
            if (random.nextDouble() < share) {
                rows.rowBuffer()[count++] = row;
            }
        }
        rows.rowsChanged(count);
        return rows;
    }
}

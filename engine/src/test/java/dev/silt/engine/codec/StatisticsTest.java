package dev.silt.engine.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StatisticsTest {
    private final Random random = new Random(11);
    private final BlockEncoder encoder = new BlockEncoder();
    private final ByteArrayOutputStream stored = new ByteArrayOutputStream();

    @ParameterizedTest
    @MethodSource("dev.silt.engine.codec.Shape#all")
    void storedStatisticsMatchTheModel(Shape shape) throws IOException {
        for (double nullShare : new double[] {0, 0.3, 1}) {
            List<Object> model = shape.generate(random, 700, nullShare);
            DistinctSketch fromEncoder = new DistinctSketch();
            DistinctSketch direct = new DistinctSketch();
            ValueVector vector = shape.toVector(model);
            direct.add(vector, 5, 690);
            encoder.encode(vector, 5, 690, false, fromEncoder).statistics().write(new DataOutputStream(stored));
            BlockStatistics statistics = BlockStatistics.read(takeStored());
            List<Object> values = model.subList(5, 690).stream()
                    .filter(Objects::nonNull)
                    .sorted(Shape::order)
                    .toList();

            assertThat(fromEncoder.estimate()).isEqualTo(direct.estimate());
            assertThat(statistics.rowCount()).isEqualTo(685);
            assertThat(statistics.nullCount()).isEqualTo(685 - values.size());
            assertThat(statistics.range().mayHaveNulls()).isEqualTo(values.size() < 685);
            assertThat(statistics.range().mayHaveValues()).isEqualTo(!values.isEmpty());
            boolean summed = shape.layout() == Layout.INT64 || shape.layout() == Layout.INT128;
            assertThat(statistics.sum()).isEqualTo(summed ? sum(values) : null);
            if (!values.isEmpty()) {
                ValueVector bounds = statistics.range().bounds();
                checkBound(Shape.read(bounds, ValueRange.MINIMUM), values.getFirst(), -1);
                checkBound(Shape.read(bounds, ValueRange.MAXIMUM), values.getLast(), 1);
            }
        }
    }

    @Test
    void aLongStringOfHighestBytesHasNoUpperBound() {
        byte[] highest = new byte[40];
        Arrays.fill(highest, (byte) 0xFF);
        BytesVector text = new BytesVector(0);
        text.append(highest);
        highest[1] = 4;
        text.append(highest);
        assertThat(Shape.read(BlockStatistics.of(text, 0, 1).range().bounds(), ValueRange.MAXIMUM))
                .isNull();
        assertThat(Shape.read(BlockStatistics.of(text, 1, 2).range().bounds(), ValueRange.MAXIMUM))
                .isEqualTo("ff05");
    }

    @ParameterizedTest
    @MethodSource("dev.silt.engine.codec.Shape#all")
    void mergedSketchesCountDistinctValues(Shape shape) throws IOException {
        List<Object> model = shape.generate(random, 12_000, 0.1);
        ValueVector vector = shape.toVector(model);
        DistinctSketch first = new DistinctSketch();
        DistinctSketch second = new DistinctSketch();
        first.add(vector, 0, 8000);
        second.add(vector, 4000, 12_000);
        first.merge(second);
        first.write(new DataOutputStream(stored));

        TreeSet<Object> distinct = new TreeSet<>(Shape::order);
        model.stream().filter(Objects::nonNull).forEach(distinct::add);
        assertThat(DistinctSketch.read(takeStored()).estimate())
                .isCloseTo(distinct.size(), within(Math.round(distinct.size() * 0.15)));
    }

    private static void checkBound(Object bound, Object extreme, int side) {
        boolean shortened = extreme instanceof String hex && hex.length() > 2 * BlockStatistics.MAX_BOUND_BYTES;
        assertThat(Integer.signum(Shape.order(bound, extreme))).isEqualTo(shortened ? side : 0);
    }

    private static BigInteger sum(List<Object> values) {
        return values.stream().map(value -> new BigInteger(value.toString())).reduce(BigInteger.ZERO, BigInteger::add);
    }

    private DataInputStream takeStored() {
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(stored.toByteArray()));
        stored.reset();
        return in;
    }
}

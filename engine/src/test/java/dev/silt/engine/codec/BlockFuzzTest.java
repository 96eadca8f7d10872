package dev.silt.engine.codec;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.mutation.annotation.NotNull;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** Any bytes, taken as a block whose checksum has passed, give a coded error or else rows that every reader can take. */
class BlockFuzzTest {
    static Stream<byte[]> blocks() {
        Random random = new Random(1);
        return Shape.all().stream()
                .flatMap(shape -> IntStream.of(40, 300)
                        .mapToObj(count -> new BlockEncoder()
                                .encode(shape.toVector(shape.generate(random, count, 0.02)), 0, count, false)))
                .filter(block -> block.length < 8192);
    }

    @MethodSource("blocks")
    @FuzzTest(maxDuration = "2m")
    void block(byte @NotNull [] bytes) {
        try {
            Block block = Shape.open(bytes);
            readEveryWay(block, ValueVector.create(layoutOf(bytes[0]), 0));
        } catch (SiltException failure) {
            assertThat(failure.code()).isEqualTo(ErrorCode.CORRUPT_DATA);
        }
    }

    private static void readEveryWay(Block block, ValueVector values) {
        Selection rows = new Selection();
        ValueVector copy = ValueVector.create(values.layout(), 0);
        for (int from = 0; from < block.rowCount(); from += Batch.CAPACITY) {
            int size = Math.min(Batch.CAPACITY, block.rowCount() - from);
            rows.selectAll(size);
            block.decode(from, rows, values);
            copy.reset(0);
            copy.appendRange(values, 0, size);
            rows.rowBuffer()[0] = size / 2;
            rows.rowsChanged(1);
            block.decode(from, rows, values);
            block.appendRows(new int[] {from, from + size - 1}, 0, 2, 0, copy);
            assertThat(block.lowerBound(0, block.rowCount(), copy, 0)).isBetween(0, block.rowCount());
            assertThat(block.upperBound(0, block.rowCount(), copy, size)).isBetween(0, block.rowCount());
        }
    }

    private static Layout layoutOf(int kind) {
        return switch (kind) {
            case BlockValues.INT64 -> Layout.INT64;
            case BlockValues.FLOAT64 -> Layout.FLOAT64;
            case BlockValues.INT128 -> Layout.INT128;
            default -> Layout.BYTES;
        };
    }
}

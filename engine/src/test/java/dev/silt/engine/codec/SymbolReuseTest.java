package dev.silt.engine.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.vector.BytesVector;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One encoder serves all columns of a table, and uses symbols again where they suit. */
class SymbolReuseTest {
    private static final int ROWS = 4096;
    private static final String[] WORDS =
            "the parcel was left at a door and nobody signed for it so send them another one soon".split(" ");

    enum Text {
        BINARY,
        LETTERS,
        HASHES,
        PADDED_NUMBERS,
        PROSE;

        private String value(Random random) {
            return switch (this) {
                case BINARY -> new String(random.ints(20, 0, 256).toArray(), 0, 20);
                case LETTERS -> draw(random, " abcdefghijklmnopqrstuvwxyz", 30);
                case HASHES -> draw(random, "0123456789abcdef", 32);
                case PADDED_NUMBERS -> "%020d".formatted(random.nextInt(1 << 20));
                case PROSE ->
                    random.ints(8, 0, WORDS.length)
                            .mapToObj(word -> WORDS[word])
                            .collect(Collectors.joining(" "));
            };
        }

        BytesVector column(long seed) {
            Random random = new Random(seed);
            BytesVector column = new BytesVector(0);
            IntStream.range(0, ROWS).forEach(_ -> column.append(value(random).getBytes(ISO_8859_1)));
            return column;
        }

        private static String draw(Random random, String alphabet, int length) {
            return new String(
                    random.ints(length, 0, alphabet.length())
                            .map(alphabet::charAt)
                            .toArray(),
                    0,
                    length);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aColumnIsAsSmallAfterAnyOtherAsAlone(Text text) {
        BytesVector column = text.column(1);
        int alone = new BlockEncoder().encode(column, 0, ROWS, true).length;
        for (Text other : Text.values()) {
            BlockEncoder encoder = new BlockEncoder();
            encoder.encode(other.column(2), 0, ROWS, true);
            assertThat(encoder.encode(column, 0, ROWS, true).length)
                    .as("after %s", other)
                    .isLessThan(alone * 11 / 10);
        }
    }

    @ParameterizedTest
    @EnumSource
    void moreOfTheSameTextIsNotLearntAgain(Text text) {
        SymbolLearner learner = new SymbolLearner();
        assertThat(learner.learn(rows(text.column(1)))).isSameAs(learner.learn(rows(text.column(2))));
    }

    private static TextRows rows(BytesVector column) {
        TextRows rows = new TextRows();
        rows.load(column, 0, IntStream.range(0, ROWS).toArray(), ROWS);
        return rows;
    }
}

package dev.silt.bench.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AnswerTest {
    private static final Answer EXPECTED = new Answer(List.of(
            Arrays.asList(new BigDecimal("123456789012345678.10"), 1.0 / 3),
            Arrays.asList(LocalDate.of(1995, 3, 15), null)));

    @Test
    void allowsForScaleAndTheLastDigitsOfADouble() throws IOException {
        Answer answer = parse("[[123456789012345678.1, 0.33333333333], ['1995-03-15', null]]");
        assertThat(answer.differenceFrom(EXPECTED)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[[123456789012345678.11, 0.33333333333], ['1995-03-15', null]]",
                "[['123456789012345678.10', 0.33333333333], ['1995-03-15', null]]",
                "[[123456789012345678.1, 0.3333333], ['1995-03-15', null]]",
                "[[123456789012345678.1, 0.33333333333], ['1995-03-16', null]]",
                "[[123456789012345678.1, 0.33333333333], ['1995-03-15', 'null']]",
                "[[123456789012345678.1, 0.33333333333], ['1995-03-15']]",
                "[['1995-03-15', null], [123456789012345678.1, 0.33333333333]]",
                "[]"
            })
    void findsAnyOtherDifference(String rows) throws IOException {
        assertThat(parse(rows).differenceFrom(EXPECTED)).isPresent();
    }

    @Test
    void anErrorAfterTheRowsIsAFailure() {
        assertThatIOException().isThrownBy(() -> parse("[[1]], 'error': {'code': 'timeout'}"));
    }

    private static Answer parse(String rows) throws IOException {
        String json = "{'columns': [{'name': 'rows'}], 'rows': " + rows + ", 'stats': {}}";
        return Answer.fromJson(json.replace('\'', '"').getBytes(UTF_8), "rows");
    }
}

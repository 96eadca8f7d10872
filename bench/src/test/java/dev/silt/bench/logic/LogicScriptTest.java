package dev.silt.bench.logic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.bench.peer.Answer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class LogicScriptTest {
    private static final String SCRIPT = """
            statement ok
            CREATE TABLE numbers (n INTEGER)

            query I nosort
            SELECT n FROM numbers ORDER BY n
            ----
            9
            10
            NULL

            query I rowsort
            SELECT n FROM numbers
            ----
            3 values hashing to 8734f49773d90b2783e8cac06ff04f88
            """;

    @Test
    void checksListedAndHashedValues() {
        List<LogicScript.Step> steps = LogicScript.parse(SCRIPT);
        assertThat(steps).extracting(LogicScript.Step::isQuery).containsExactly(false, true, true);
        assertThat(steps.get(1).accepts(column(9, 10, null))).isTrue();
        assertThat(steps.get(1).accepts(column(10, 9, null))).isFalse();
        assertThat(steps.get(2).accepts(column(null, 9, 10))).isTrue();
        assertThat(steps.get(2).accepts(column(null, 9, 11))).isFalse();
    }

    private static Answer column(Object... values) {
        return new Answer(Arrays.stream(values)
                .map(value -> Arrays.asList(new Object[] {value}))
                .toList());
    }
}

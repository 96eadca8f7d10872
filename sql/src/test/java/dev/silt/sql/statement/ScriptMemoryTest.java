package dev.silt.sql.statement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.pipeline.Cancellation;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ScriptMemoryTest {
    private static final String LONG = " ".repeat(100_000);

    private final ScriptMemory memory = new ScriptMemory(1 << 20);

    @Test
    void longScriptsTakeTurnsAndShortOnesNeverWait() {
        assertThat(memory.whileHolding(LONG, new Cancellation(), () -> run("SELECT 1")))
                .isEqualTo("ran");
        assertThatThrownBy(() -> memory.whileHolding(LONG, new Cancellation(), () -> run(LONG)))
                .hasMessageContaining("timeout");
        assertThat(run(LONG)).isEqualTo("ran");
    }

    private String run(String script) {
        return memory.whileHolding(script, new Cancellation(Duration.ofMillis(1)), () -> "ran");
    }
}

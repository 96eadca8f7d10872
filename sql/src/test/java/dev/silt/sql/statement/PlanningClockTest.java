package dev.silt.sql.statement;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.silt.engine.pipeline.Cancellation;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PlanningClockTest {
    @Test
    void countsWorkButNotWaiting() {
        Cancellation statement = new Cancellation(Duration.ofMinutes(1));
        Cancellation planning = new PlanningClock(Duration.ofMillis(200)).limiting(statement);
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(250));
        planning.check();
        assertThatThrownBy(() -> {
                    while (true) {
                        planning.check();
                    }
                })
                .hasMessageContaining("planning the statement takes more than 200 ms");
        statement.cancel("asked");
        assertThatThrownBy(planning::check).hasMessageContaining("asked");
    }
}

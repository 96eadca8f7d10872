package dev.silt.checkpointer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CheckpointHistoryTest {
    @Test
    void keepsOnlyTheLatestSteps() {
        CheckpointHistory history = new CheckpointHistory();
        LongStream.rangeClosed(1, CheckpointHistory.KEPT + 5).forEach(bytes -> history.persisted(bytes, 0));

        assertThat(history.steps())
                .extracting(CheckpointHistory.Step::bytes)
                .isEqualTo(LongStream.rangeClosed(6, 1005).boxed().toList());
    }
}

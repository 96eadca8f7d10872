package dev.silt.api.importer;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.pipeline.Cancellation;
import org.junit.jupiter.api.Test;

class ImportMemoryTest {
    @Test
    void anImportWaitsForOthersButNotForWhatCanNeverBe() {
        ImportMemory memory = new ImportMemory(10 << 20);
        // Being cancelled, these fail where they would wait.
        Cancellation cancelled = new Cancellation();
        cancelled.cancel("it had to wait");
        try (ImportMemory.Share second = memory.share(cancelled)) {
            try (ImportMemory.Share first = memory.share(cancelled)) {
                first.growTo(4 << 20);
                first.growTo(8 << 20);
                second.growTo(2 << 20);
                assertThatThrownBy(() -> second.growTo(3 << 20)).hasMessageContaining("it had to wait");
            }
            second.growTo(10 << 20);
            assertThatThrownBy(() -> second.growTo(11 << 20)).hasMessageContainingAll("11 MiB", "--memory");
        }
    }
}

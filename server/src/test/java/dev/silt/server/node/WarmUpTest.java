package dev.silt.server.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.kafka.LoopbackPorts;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WarmUpTest {
    @Test
    void leavesNoFilesBehindNotEvenThoseOfAKilledRun(@TempDir Path folder) throws Exception {
        Path scratch = folder.resolve("warm-up");
        Files.createFile(Files.createDirectories(scratch.resolve("killed")).resolve("rows"));
        try (Node node = Node.start(NodeSettings.local(folder, LoopbackPorts.HOST + ":" + LoopbackPorts.free()))) {
            new WarmUpThread(node.sql(), scratch).close();
            assertThat(scratch).doesNotExist();
        }
    }
}

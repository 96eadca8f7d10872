package dev.silt.server.client;

import static dev.silt.server.node.Http.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class UploadProgressTest {
    @Test
    void followsTheFileAndClearsItsLine() throws Exception {
        ByteArrayOutputStream screen = new ByteArrayOutputStream();
        try (UploadProgress progress = new UploadProgress(new PrintStream(screen, true, UTF_8), 2_000_000)) {
            InputStream file = progress.counting(new ByteArrayInputStream(new byte[2_000_000]));
            assertThat(file.readNBytes(1_000_000)).hasSize(1_000_000);
            await(
                    "half shows",
                    () -> screen.toString(UTF_8).contains("#".repeat(15) + " ".repeat(15) + "] 50%  1.0 MB"));
            assertThat(file.readAllBytes()).hasSize(1_000_000);
            await("the end shows", () -> screen.toString(UTF_8).matches("(?s).*100%.*sent; loading"));
        }
        assertThat(screen.toString(UTF_8)).endsWith("\r\u001b[K");
    }
}

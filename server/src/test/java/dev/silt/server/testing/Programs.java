package dev.silt.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Other programs that tests need. A test without its program is skipped, but fails under {@code CI=true}. */
public final class Programs {
    /** Debian keeps PostgreSQL's server programs here, off the PATH. */
    private static final Path POSTGRESQL_VERSIONS = Path.of("/usr/lib/postgresql");
    /** Only a bound on a test that has already failed. */
    private static final int PATIENCE_MINUTES = 5;

    /** How a program ended, with both of its outputs as one. */
    public record Outcome(int status, String output) {}

    private Programs() {}

    /** The first of these programs that is installed. Several names are for one that systems call differently. */
    public static Path require(String... names) {
        return Stream.of(names)
                .flatMap(name -> find(name).stream())
                .findFirst()
                .orElseGet(() -> absent(String.join(" or ", names) + " is not installed, or not on the PATH"));
    }

    /** Skips the test for this reason, or fails it under CI. */
    public static Path absent(String reason) {
        if ("true".equals(System.getenv("CI"))) {
            throw new AssertionError(reason);
        }
        return Assumptions.abort(reason);
    }

    /** Runs a command that must succeed, and returns its output. */
    public static String output(ProcessBuilder command) throws IOException, InterruptedException {
        Outcome outcome = run(command);
        assertThat(outcome.status())
                .as("%s printed%n%s", command.command(), outcome.output())
                .isZero();
        return outcome.output();
    }

    /** Runs a command to its end. Its input is empty unless the builder redirects it. */
    public static Outcome run(ProcessBuilder command) throws IOException, InterruptedException {
        Path output = Files.createTempFile("silt-test", ".out");
        Process process = command.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            process.getOutputStream().close();
            boolean ended = process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES);
            String text = new String(Files.readAllBytes(output), UTF_8);
            assertThat(ended).as("%s hangs after%n%s", command.command(), text).isTrue();
            return new Outcome(process.exitValue(), text);
        } finally {
            process.destroyForcibly();
            Files.delete(output);
        }
    }

    private static Optional<Path> find(String name) {
        List<Path> folders = new ArrayList<>();
        for (String folder : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
            folders.add(Path.of(folder));
        }
        if (Files.isDirectory(POSTGRESQL_VERSIONS)) {
            try (Stream<Path> versions = Files.list(POSTGRESQL_VERSIONS)) {
                versions.sorted(Comparator.reverseOrder()).forEach(version -> folders.add(version.resolve("bin")));
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
        return folders.stream()
                .map(folder -> folder.resolve(name).toAbsolutePath())
                .filter(program -> Files.isRegularFile(program) && Files.isExecutable(program))
                .findFirst();
    }
}

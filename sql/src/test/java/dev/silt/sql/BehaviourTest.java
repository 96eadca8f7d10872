package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the files under {@code behaviour}. Blocks are separated by blank lines. A block is a script, optionally followed
 * by {@code ----} and either the rows of its last statement or {@code ! code [line:column] [part of the message]}. The
 * block {@code .restart} reopens the database. Each query also runs with every optimization off.
 *
 * <p>The rows in {@code behaviour/postgresql} are what PostgreSQL 15 gives for the same scripts.
 */
final class BehaviourTest {
    private static final Pattern ERROR = Pattern.compile("! (\\w+)(?: (\\d+):(\\d+))?(?: (.*))?");

    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> files() throws Exception {
        Path root = Path.of(BehaviourTest.class.getResource("/behaviour").toURI());
        try (Stream<Path> paths = Files.walk(root)) {
            return paths.filter(Files::isRegularFile).sorted().toList().stream()
                    .map(file -> DynamicTest.dynamicTest(root.relativize(file).toString(), () -> run(file)));
        }
    }

    private void run(Path file) throws IOException {
        List<String> failures = new ArrayList<>();
        try (TestDatabase silt = new TestDatabase(Files.createTempDirectory(folder, "data"), 4)) {
            for (String block : Files.readString(file).strip().split("\n\n+", -1)) {
                try {
                    check(silt, block);
                } catch (AssertionError | RuntimeException e) {
                    failures.add(block + "\n=> " + e);
                }
            }
        }
        if (!failures.isEmpty()) {
            throw new AssertionError(String.join("\n\n", failures));
        }
    }

    private static void check(TestDatabase silt, String block) {
        String[] parts = block.split("\n----\n?", -1);
        String script = parts[0];
        Matcher error = ERROR.matcher(parts.length == 1 ? "" : parts[1]);
        if (script.equals(".restart")) {
            silt.restart();
        } else if (parts.length == 1) {
            silt.run(script);
        } else if (error.matches()) {
            assertThatThrownBy(() -> silt.run(script)).isInstanceOfSatisfying(SiltException.class, failure -> {
                assertThat(failure.code().publicName()).as(failure.getMessage()).isEqualTo(error.group(1));
                assertThat(failure.getMessage()).contains(Objects.requireNonNullElse(error.group(4), ""));
                if (error.group(2) != null) {
                    assertThat(failure.position())
                            .isEqualTo(new SiltException.Position(
                                    Integer.parseInt(error.group(2)), Integer.parseInt(error.group(3))));
                }
            });
        } else {
            assertThat(silt.lines(script)).isEqualTo(parts[1].lines().toList());
            if (!script.contains(";") && !script.startsWith("EXPLAIN")) {
                assertThat(silt.runWithout("all", script).lines())
                        .as("with optimizations off")
                        .isEqualTo(parts[1].lines().toList());
            }
        }
    }
}

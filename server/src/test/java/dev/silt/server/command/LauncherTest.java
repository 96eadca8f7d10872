package dev.silt.server.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the real bin/silt in an empty checkout, with a Maven that counts its builds and a JVM that prints its options. */
class LauncherTest {
    private final Map<String, String> environment = new HashMap<>();
    private Path checkout;

    @BeforeEach
    void layOut(@TempDir Path folder) throws IOException {
        checkout = folder.resolve("a checkout");
        for (String script : List.of("silt", "find-jdk")) {
            Path target = Files.createDirectories(checkout.resolve("bin")).resolve(script);
            Files.copy(Path.of("..", "bin", script), target, StandardCopyOption.COPY_ATTRIBUTES);
        }
        Files.createFile(checkout.resolve("pom.xml"));
        for (String module : List.of("engine", "checkpointer", "ingest", "sql", "query-api", "server")) {
            Files.createDirectories(checkout.resolve(module + "/src/main"));
            Files.createDirectories(checkout.resolve(module + "/src/test"));
            Files.createFile(checkout.resolve(module + "/pom.xml"));
        }
        Path tools = Files.createDirectories(folder.resolve("jdk/bin"));
        Files.writeString(tools.resolveSibling("release"), "JAVA_VERSION=\"26.0.1\"\n");
        script(
                tools.resolve("java"),
                "echo 'WARNING: Using incubator modules: jdk.incubator.vector' >&2; printf '%s\\n' \"$@\"");
        script(tools.resolve("javac"), "");
        script(tools.resolve("mvn"), "echo built >>builds; sleep 0.3; mkdir target/launcher/next");
        environment.put("JAVA_HOME", tools.getParent().toString());
        environment.put("PATH", tools + ":" + System.getenv("PATH"));
    }

    @Test
    void buildsOnceForTwoAtOnceAndAgainOnlyForAChangedSource() throws Exception {
        Process first = start("serve");
        Process second = start("serve");
        assertThat(output(first)).contains(Main.class.getName());
        assertThat(output(second)).contains(Main.class.getName());
        changeSource("sql/src/test/A.java");
        output(start("serve"));
        assertThat(checkout.resolve("builds")).hasContent("built\n");

        changeSource("sql/src/main/A.java");
        Files.createSymbolicLink(checkout.resolve("target/launcher/lock"), Path.of(Long.toString(first.pid())));
        output(start("serve"));
        assertThat(checkout.resolve("builds")).hasContent("built\nbuilt\n");
    }

    @Test
    void sizesTheHeapFromTheFlagTheVariableOrTheFile() throws Exception {
        assertThat(output(start("serve")))
                .contains("-XX:MaxRAMPercentage=42.5")
                .noneMatch(line -> line.startsWith("WARNING"));
        String file = Files.writeString(checkout.resolve("settings"), "#memory=9g\nmemory = 512m\r\n")
                .toString();
        assertThat(output(start("serve", "--config", file))).contains("-Xmx256m");
        environment.put("SILT_MEMORY", "1g");
        assertThat(output(start("serve", "--config", file))).contains("-Xmx768m");
        environment.put("SILT_JAVA_OPTIONS", "-XX:+UseZGC -Dx=*");
        assertThat(output(start("demo", "--memory=10G", "--data-dir", "two words")))
                .contains("-Xmx8704m", "-XX:+UseZGC", "-Dx=*", "two words")
                .containsOnlyOnce("--add-modules=jdk.incubator.vector")
                .filteredOn(option -> option.endsWith("GC"))
                .hasSize(1);
    }

    private void changeSource(String path) throws IOException {
        Files.setLastModifiedTime(
                Files.createFile(checkout.resolve(path)),
                FileTime.from(Instant.now().plusSeconds(5)));
    }

    private Process start(String... arguments) throws IOException {
        List<String> command =
                new ArrayList<>(List.of(checkout.resolve("bin/silt").toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().clear();
        builder.environment().putAll(environment);
        return builder.start();
    }

    private static List<String> output(Process process) throws Exception {
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output.lines().toList();
    }

    private static void script(Path path, String body) throws IOException {
        Files.writeString(path, "#!/bin/sh\n" + body + "\n");
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxr-xr-x"));
    }
}

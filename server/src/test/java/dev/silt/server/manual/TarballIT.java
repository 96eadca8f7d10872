package dev.silt.server.manual;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.node.Http;
import dev.silt.server.testing.Programs;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.commonmark.node.FencedCodeBlock;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Unpacks the tarball in a path with a space, and runs the README's examples there, on ports of its own. */
class TarballIT {
    private static final Path TARBALL = Path.of(System.getProperty("silt.test.tarball"));
    private static final String PORT = Integer.toString(LoopbackPorts.free());
    private static final String POSTGRES_PORT = Integer.toString(LoopbackPorts.free());
    private static final String KAFKA_PORT = Integer.toString(LoopbackPorts.free());

    private static Path home;
    private static List<FencedCodeBlock> examples;
    private static Process demo;

    @BeforeAll
    @Timeout(value = 10, unit = TimeUnit.MINUTES)
    static void unpackAndStartTheDemo(@TempDir Path folder) throws Exception {
        Path place = Files.createDirectory(folder.resolve("some where"));
        Programs.output(new ProcessBuilder("tar", "-xzf", TARBALL.toString()).directory(place.toFile()));
        home = place.resolve("silt-" + version());
        examples = new Page(home.resolve("README.md").toString()).blocks();

        // The first block's other command runs these tests.
        List<String> first = examples.getFirst().getLiteral().lines().toList();
        assertThat(first).hasSize(2).last().asString().startsWith("mvn verify");
        Path log = folder.resolve("demo.log");
        demo = shell("exec " + first.getFirst())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        while (!Files.readString(log).contains("Silt is ready")) {
            assertThat(demo.waitFor(100, TimeUnit.MILLISECONDS))
                    .as("the demo ended after%n%s", Files.readString(log))
                    .isFalse();
        }
        // The JVM gives these notices when an option is missing. Kafka may log passing errors on a busy machine.
        assertThat(log).content().doesNotContain("WARNING");
    }

    @AfterAll
    static void stopTheDemo() throws InterruptedException {
        if (demo != null) {
            demo.destroy();
            boolean stopped = demo.waitFor(2, TimeUnit.MINUTES);
            demo.destroyForcibly();
            assertThat(stopped).isTrue();
            assertThat(demo.exitValue())
                    .as("the status that the systemd unit expects")
                    .isEqualTo(143);
        }
    }

    /** A block of text after a block of commands is what the last of them prints. */
    @TestFactory
    List<DynamicTest> theReadmesExamplesWork() {
        List<DynamicTest> tests = new ArrayList<>();
        for (int index = 1; index < examples.size(); index++) {
            if (examples.get(index).getInfo().equals("text")) {
                continue;
            }
            assertThat(examples.get(index).getInfo()).isEqualTo("sh");
            List<String> commands = examples.get(index).getLiteral().lines().toList();
            FencedCodeBlock next = examples.get(Math.min(index + 1, examples.size() - 1));
            for (String command : commands) {
                boolean shown = next.getInfo().equals("text") && command.equals(commands.getLast());
                tests.add(dynamicTest(command, () -> {
                    findAll("^(curl|psql) ", command).forEach(Programs::require);
                    String output = Programs.output(shell(command));
                    assertThat(output).isNotBlank().doesNotContainIgnoringCase("error", "warn");
                    if (shown) {
                        assertThat(output).isEqualTo(next.getLiteral());
                    }
                }));
            }
        }
        assertThat(tests).isNotEmpty();
        return tests;
    }

    @Test
    void servesTheConsoleAndKnowsItsVersion() throws Exception {
        Http http = new Http(URI.create("http://127.0.0.1:" + PORT));
        assertThat(http.send(http.to("/").header("Accept", "text/html")).body()).containsIgnoringCase("<html");
        assertThat(http.metric("silt_build_info{version=\"%s\"}".formatted(version())))
                .isEqualTo(1);
        assertThat(Programs.output(shell("bin/silt --version"))).isEqualTo("silt " + version() + "\n");
    }

    @Test
    void holdsTheManualTheDeploymentFilesAndALicenceForEveryLibrary() throws Exception {
        assertThat(List.of("LICENSE", "docs/console.png", "deploy/Dockerfile", "grafana/dashboards/shop.json"))
                .allSatisfy(path -> assertThat(home.resolve(path)).isNotEmptyFile());
        assertThat(home.resolve("deploy/compose/make-secrets")).isExecutable();
        List<String> licensed =
                findAll("\\([\\w.-]+:([\\w.-]+:\\S+) - ", Files.readString(home.resolve("THIRD-PARTY.txt"))).stream()
                        .map(library -> library.replace(':', '-') + ".jar")
                        .toList();
        try (Stream<Path> jars = Files.list(home.resolve("lib"))) {
            assertThat(jars.map(jar -> jar.getFileName().toString()).filter(name -> !name.startsWith("silt-")))
                    .isNotEmpty()
                    .containsExactlyInAnyOrderElementsOf(licensed);
        }
    }

    private static String version() {
        return findAll("silt-(.+)\\.tar\\.gz", TARBALL.getFileName().toString()).getFirst();
    }

    private static ProcessBuilder shell(String command) {
        ProcessBuilder shell = new ProcessBuilder(
                        "bash",
                        "-eo",
                        "pipefail",
                        "-c",
                        command.replace("8420", PORT).replace("8432", POSTGRES_PORT))
                .directory(home.toFile());
        Map<String, String> environment = shell.environment();
        environment.keySet().retainAll(List.of("PATH"));
        environment.put("HOME", home.getParent().toString());
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("SILT_PORT", PORT);
        environment.put("SILT_PG_PORT", POSTGRES_PORT);
        environment.put("SILT_KAFKA_PORT", KAFKA_PORT);
        return shell;
    }
}

package dev.silt.server.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.command.Terminal.Outcome;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.node.TestNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class CommandsTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private final Path folder = SILT.folder();
    private final Node node = SILT.node();
    private final Map<String, String> environment =
            new HashMap<>(Map.of("SILT_URL", node.uri().toString(), "SILT_KAFKA", node.bootstrapServers()));

    @Test
    void flagsBeatVariablesWhichBeatTheFile() throws IOException {
        Path file = Files.writeString(
                folder.resolve("silt.properties"),
                "\uFEFFport=1\nthreads=1\nkafka-port = 1 \nauto-checkpoint=off\nkafka.security.protocol=SSL\n");
        environment.putAll(
                Map.of("SILT_CONFIG", file.toString(), "SILT_PORT", "2", "SILT_THREADS", "2", "SILT_PG_PORT", "0"));
        NodeSettings settings = new Terminal(environment).serveSettings("--port", "3", "--memory", "512m");
        assertThat(settings.port()).isEqualTo(3);
        assertThat(settings.threads()).isEqualTo(2);
        assertThat(settings.kafkaPort()).isEqualTo(1);
        assertThat(settings.autoCheckpoint()).isFalse();
        assertThat(settings.heapBytes()).isEqualTo(256L << 20);
        assertThat(settings.dataDirectory()).isEqualTo(Path.of("silt-data"));
        assertThat(settings.kafkaClient()).isEqualTo(Map.of("security.protocol", "SSL"));
    }

    @ParameterizedTest
    @CsvSource({
        "serv, serve",
        "serve --prot 1, --prot",
        "serve --port 70000, --port is \"70000\"",
        "serve --memory 4, such as 1500m or 4g",
        "serve --host 0.0.0.0, --allow-anyone-on-the-network",
        "serve --config missing.properties, does not exist",
        "sql --format xml, csv",
        "sql --url localhost, not a server's URL",
        "import orders, FILE",
        "import orders missing.csv, does not exist"
    })
    void aUsageErrorExitsWithTwo(String line, String cause) {
        // Should a mistake be let through, the server fails on this folder and does not run on.
        environment.put("SILT_DATA_DIR", folder.resolve("data").toString());
        run("", line.split(" ")).failed(2, cause);
    }

    @Test
    void aBadSettingIsNamedWithItsOrigin() throws IOException {
        run("").failed(2, "demo, serve");
        Path file = Files.writeString(folder.resolve("typo.properties"), "dat-dir=x\n");
        run("", "serve", "--config", file.toString()).failed(2, "\"dat-dir\"", "data-dir");
        environment.put("SILT_THREADS", "many");
        run("", "serve").failed(2, "SILT_THREADS is \"many\"");
    }

    @Test
    void aFailureExitsWithOne() {
        String taken = Integer.toString(node.uri().getPort());
        run("", "serve", "--port", taken, "--data-dir", folder.resolve("other").toString())
                .failed(1, taken, "--port");
        run("", "serve", "--port", "0", "--data-dir", folder.resolve("data").toString())
                .failed(1, folder.toString());
        run("", "sql", "--port", Integer.toString(LoopbackPorts.free()), "SELECT 1")
                .failed(1, "silt serve");
    }

    @Test
    void aScriptPrintsEachAnswerAndStopsAtItsFirstMistake() {
        String script = """
                CREATE TABLE notes (n INTEGER);
                BEGIN; INSERT INTO notes VALUES (1); COMMIT;
                SET TIME ZONE 'Asia/Tokyo';
                SELECT n, TIMESTAMPTZ '2024-01-01 09:00' AS at FROM notes; SELECT nope FROM notes;
                DROP TABLE notes;
                """;
        Outcome outcome = run(script, "sql", "--format", "csv");
        outcome.failed(1, "line 4, column 67", "nope");
        assertThat(outcome.out()).isEqualTo("n,at\n1,2024-01-01T00:00:00Z\n");
        assertThat(run("", "sql", "SELECT n FROM notes").succeeded()).isEqualTo(" n\n---\n 1\n(1 row)\n");
    }

    @Test
    void producedLinesReachATable() {
        String topic = TestKafka.shared().uniqueName("lines");
        String lines = "{\"id\":1,\"name\":\"é\"}\r\n\n{\"id\":2}\t{\"id\":2,\"name\":\"b\"}\n{\"id\":2}\t\n";
        assertThat(run(lines, "produce", topic).succeeded()).isEqualTo("Sent 3 records to " + topic + "\n");
        run(
                        "",
                        "sql",
                        "CREATE TABLE fed (id INTEGER PRIMARY KEY, name VARCHAR);"
                                + " CREATE SOURCE fed INTO fed WITH (topic = '" + topic + "', format = 'json')")
                .succeeded();
        assertThat(run("", "sql", "--wait", "latest", "--format", "csv", "SELECT * FROM fed")
                        .succeeded())
                .isEqualTo("id,name\n1,é\n");
    }

    @Test
    void importsAFileOrSaysWhereItIsWrong() throws IOException {
        run("", "sql", "CREATE TABLE \"price list\" (id INTEGER PRIMARY KEY, price DECIMAL(5,2))")
                .succeeded();
        Path file = Files.writeString(folder.resolve("prices.csv"), "ID;Price\n1;2,50\n2;NA\n");
        run("", "import", "price list", file.toString()).failed(1, "line 3, column 2", "null option");
        assertThat(run("", "import", "price list", file.toString(), "--null", "NA")
                        .succeeded())
                .startsWith("Imported 2 rows into price list");
        assertThat(run("", "sql", "--format", "csv", "SELECT * FROM \"price list\" ORDER BY id")
                        .succeeded())
                .isEqualTo("id,price\n1,2.50\n2,\n");
    }

    @Test
    void anImportSaysWhatItCreatedAndWhy() {
        assertThat(run("{\"id\":1,\"size\":2}\n{\"id\":2,\"size\":\"XL\"}\n", "import", "shirts", "-", "--key", "id")
                        .succeeded())
                .startsWith("Created table shirts\n  id    BIGINT\n  size  VARCHAR\nImported 2 rows")
                .contains("Note: column \"size\" is VARCHAR, since \"XL\" on line 2");
    }

    @Test
    void theHelpOfEveryCommandHasAnExample() {
        CommandLine silt = Main.commandLine(new Console(System.in, System.out, System.err, Map.of(), false));
        assertThat(silt.getSubcommands()).isNotEmpty();
        silt.getSubcommands().values().forEach(CommandsTest::assertExamples);
    }

    private static void assertExamples(CommandLine command) {
        assertThat(command.getUsageMessage())
                .containsPattern("(?s)Examples?:.*" + command.getCommandSpec().qualifiedName());
        command.getSubcommands().values().forEach(CommandsTest::assertExamples);
    }

    private Outcome run(String input, String... arguments) {
        return new Terminal(environment).run(input, arguments);
    }
}

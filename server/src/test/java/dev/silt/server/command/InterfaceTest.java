package dev.silt.server.command;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.server.node.Http;
import dev.silt.server.node.TestNode;
import dev.silt.server.testing.Project;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import picocli.CommandLine;

/** The names that programs rely on. A new one gets a line in the list, and no line is ever taken out. */
class InterfaceTest {
    private static final String LIST = "server/src/test/data/interface.txt";

    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private static final Set<String> offered = new TreeSet<>();

    @BeforeAll
    static void gatherNames() throws Exception {
        Http http = SILT.http();
        addCommand(
                Main.commandLine(new Console(InputStream.nullInputStream(), System.out, System.err, Map.of(), false)));
        addRoutes(Http.json(http.get("/v1/openapi.json")));
        for (ErrorCode code : ErrorCode.values()) {
            offered.add("error " + code.publicName());
        }
        String refusal = http.post("/v1/sql", "CREATE SOURCE s WITH (topic = 't', format = 'json', odd = '1')")
                .body();
        findAll("(\\w+)", findAll("a source takes ([^.]+)", refusal).getFirst())
                .forEach(option -> offered.add("source-option " + option));
        http.rows("CREATE SOURCE s WITH (topic = 'no-such-topic', format = 'json')");
        addMetrics(http.get("/metrics").body());
        addSystemColumns(http);
    }

    @Test
    void theListHasExactlyTheNamesThatAreOffered() {
        assertThat(offered)
                .containsExactlyInAnyOrderElementsOf(Project.text(LIST).lines().toList());
    }

    @Test
    void theManualMentionsEachOfThem() {
        String manual = Project.files("docs", ".md").stream().map(Project::text).collect(Collectors.joining());
        List<String> unmentioned = new ArrayList<>();
        for (String line : offered) {
            List<String> words = List.of(line.split(" "));
            String name = switch (words.getFirst()) {
                case "metric" -> words.get(1);
                case "column" -> "." + words.get(1).split("\\.", -1)[1];
                // An import's options are listed once, for the URL and the command.
                case "flag" -> words.contains("import") ? words.getLast().substring(2) : words.getLast();
                default -> words.getLast();
            };
            if (!manual.contains(name) && !Set.of("-h", "-V").contains(name)) {
                unmentioned.add(line);
            }
        }
        assertThat(unmentioned).isEmpty();
    }

    private static void addCommand(CommandLine command) {
        String name = command.getCommandSpec().qualifiedName();
        offered.add("command " + name);
        command.getCommandSpec().options().stream()
                .filter(option -> command.getParent() == null || !(option.usageHelp() || option.versionHelp()))
                .flatMap(option -> List.of(option.names()).stream())
                .forEach(flag -> offered.add("flag " + name + " " + flag));
        command.getSubcommands().values().forEach(InterfaceTest::addCommand);
    }

    /** Another test holds the document to the routes that are served. */
    private static void addRoutes(JsonNode document) {
        document.get("paths")
                .properties()
                .forEach(path -> path.getValue().properties().forEach(method -> {
                    String route = method.getKey() + " " + path.getKey();
                    offered.add("route " + route);
                    for (JsonNode given : method.getValue().path("parameters")) {
                        JsonNode parameter = given.has("$ref")
                                ? document.at(given.get("$ref").asText().substring(1))
                                : given;
                        if (parameter.get("in").asText().equals("query")) {
                            offered.add("parameter " + route + " "
                                    + parameter.get("name").asText());
                        }
                    }
                }));
    }

    private static void addMetrics(String page) {
        for (String family : findAll("^# TYPE (silt_\\w+(?<!_max) \\w+)", page)) {
            String name = family.substring(0, family.indexOf(' '));
            Set<String> labels = new TreeSet<>();
            findAll("^" + name + "(?:_count)?\\{(.*)}", page)
                    .forEach(series -> labels.addAll(findAll("(\\w+)=\"", series)));
            offered.add(("metric " + family + " " + String.join(" ", labels)).strip());
        }
    }

    private static void addSystemColumns(Http http) throws Exception {
        String listing =
                "SELECT table_schema || '.' || table_name FROM information_schema.tables WHERE table_schema IN ('system', 'information_schema')";
        for (JsonNode row : Http.json(http.post("/v1/sql", listing)).get("rows")) {
            String table = row.get(0).asText();
            for (JsonNode column :
                    Http.json(http.post("/v1/sql", "SELECT * FROM " + table)).get("columns")) {
                offered.add("column %s.%s %s"
                        .formatted(
                                table,
                                column.get("name").asText(),
                                column.get("type").asText()));
            }
        }
    }
}

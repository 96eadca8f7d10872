package dev.silt.server.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.api.http.Route;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The document says all that the server does, and nothing else. */
class OpenApiTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private static final Pattern PATH_VARIABLE = Pattern.compile("\\{(\\w+)}");
    private static final Pattern KNOWN_PARAMETERS = Pattern.compile("there is no parameter \\S+: use ([\\w, ]*)");

    private static JsonNode document;

    @BeforeAll
    static void fetch() throws Exception {
        document = Http.json(SILT.http().get("/v1/openapi.json"));
    }

    @Test
    void listsExactlyTheRoutes() {
        List<String> documented = document.get("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .filter(member -> !member.getKey().equals("parameters"))
                        .map(method -> method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();
        assertThat(documented)
                .containsExactlyInAnyOrderElementsOf(SILT.node().routes().stream()
                        .map(route -> route.method() + " " + route.path())
                        .toList());
    }

    @Test
    void listsExactlyTheParametersThatEachRouteTakes() throws Exception {
        try (HttpClient client = HttpClient.newHttpClient()) {
            for (Route route : SILT.node().routes()) {
                assertThat(documented(route, "path"))
                        .as("%s", route)
                        .isEqualTo(PATH_VARIABLE
                                .matcher(route.path())
                                .results()
                                .map(name -> name.group(1))
                                .toList());
                assertThat(documented(route, "query"))
                        .as("%s", route)
                        .containsExactlyInAnyOrderElementsOf(accepted(route, client));
            }
        }
    }

    @Test
    void marksExactlyTheRoutesThatNeedNoToken() {
        assertThat(document.path("security")).isNotEmpty();
        for (Route route : SILT.node().routes()) {
            JsonNode security = operation(route).path("security");
            assertThat(security.isArray() && security.isEmpty()).as("%s", route).isEqualTo(route.leastRole() == null);
        }
    }

    @Test
    void everyReferenceLeadsSomewhere() {
        assertThat(document.findValuesAsText("$ref"))
                .isNotEmpty()
                .allSatisfy(reference -> assertThat(
                                document.at(reference.substring(1)).isObject())
                        .isTrue());
    }

    /** A route that reads parameters refuses an unknown one, and names those that it knows. */
    private static List<String> accepted(Route route, HttpClient client) throws Exception {
        String target = PATH_VARIABLE.matcher(route.path()).replaceAll("x") + "?unheard_of=1";
        HttpRequest request = HttpRequest.newBuilder(SILT.node().uri().resolve(target))
                .method(route.method(), BodyPublishers.noBody())
                .build();
        Matcher known = KNOWN_PARAMETERS.matcher(
                client.send(request, BodyHandlers.ofString()).body());
        return known.find() && !known.group(1).isEmpty()
                ? List.of(known.group(1).split(", "))
                : List.of();
    }

    private static List<String> documented(Route route, String place) {
        return List.of(document.get("paths").path(route.path()), operation(route)).stream()
                .flatMap(holder -> holder.path("parameters").valueStream())
                .map(parameter -> parameter.has("$ref")
                        ? document.at(parameter.get("$ref").asText().substring(1))
                        : parameter)
                .filter(parameter -> parameter.get("in").asText().equals(place))
                .map(parameter -> parameter.get("name").asText())
                .toList();
    }

    private static JsonNode operation(Route route) {
        return document.get("paths").path(route.path()).path(route.method().toLowerCase(Locale.ROOT));
    }
}

package dev.silt.ingest.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.shape.Field;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A client of the schema registry's REST API. Only the registry's own word that it has no such schema counts against
 * a record; every other failure is UNAVAILABLE, and is retried.
 */
public final class SchemaRegistry implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final int SCHEMA_NOT_FOUND = 40403;
    private static final int MAX_REMEMBERED = 10_000;

    /** A writer's schema, and the same as fields. */
    public record Registered(Schema schema, Field shape) {}

    private final String url;
    private final @Nullable String authorization;
    private final HttpClient client =
            HttpClient.newBuilder().connectTimeout(TIMEOUT).build();
    private final Map<String, Registered> schemas = new ConcurrentHashMap<>();
    private final Map<String, String> refusals = new ConcurrentHashMap<>();

    public SchemaRegistry(String url, Map<String, String> settings) {
        this.url = url.replaceAll("/+$", "");
        if (!this.url.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~%-]*)?")) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "the schema registry's url must look like https://host:8081; its user and password are settings of their own");
        }
        String user = settings.get("user");
        String token = settings.get("token");
        // The HTTP client's own refusal would quote it.
        if (token != null && !token.matches("\\p{Graph}+")) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION, "the schema registry's token may hold only visible ASCII characters");
        }
        if (user != null) {
            String credentials = user + ":" + settings.getOrDefault("password", "");
            authorization = "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
        } else {
            authorization = token == null ? null : "Bearer " + token;
        }
    }

    /** Takes {@code ids/7} or {@code guids/…}. */
    public Registered schema(String identity) {
        Registered known = schemas.get(identity);
        if (known != null) {
            return known;
        }
        String refusal = refusals.get(identity);
        if (refusal != null) {
            throw new SiltException(ErrorCode.INVALID_VALUE, refusal);
        }
        try {
            Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
            Schema schema = parse("/schemas/" + identity, parser, new HashSet<>());
            Registered registered = new Registered(schema, AvroShapes.of(schema));
            schemas.put(identity, registered);
            return registered;
        } catch (SiltException e) {
            if (e.code() == ErrorCode.INVALID_VALUE && refusals.size() < MAX_REMEMBERED) {
                refusals.put(identity, e.getMessage());
            }
            throw e;
        }
    }

    /** Lets a retry see schemas that were registered since. */
    public void forgetRefusals() {
        refusals.clear();
    }

    @Override
    public void close() {
        client.shutdownNow();
    }

    private Schema parse(String path, Schema.Parser parser, Set<String> visited) {
        JsonNode answer = get(path);
        String type = answer.path("schemaType").asText("AVRO");
        if (!type.equals("AVRO")) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE, "%s in the registry is %s, not Avro".formatted(path, type));
        }
        for (JsonNode reference : answer.path("references")) {
            String subject = URLEncoder.encode(reference.path("subject").asText(), UTF_8)
                    .replace("+", "%20")
                    .replace("..", "%2E%2E");
            String referenced = "/subjects/" + subject + "/versions/"
                    + reference.path("version").asInt();
            if (visited.add(referenced)) {
                parse(referenced, parser, visited);
            }
        }
        try {
            return parser.parse(answer.path("schema").asText());
        } catch (AvroRuntimeException e) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "%s in the registry is not valid Avro: %s".formatted(path, e.getMessage()),
                    e);
        }
    }

    private JsonNode get(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url + path)).timeout(TIMEOUT);
        if (authorization != null) {
            request.header("Authorization", authorization);
        }
        HttpResponse<byte[]> response;
        try {
            response = client.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        } catch (IOException e) {
            throw unavailable("cannot be reached (" + e + ")");
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw unavailable("was not waited for");
        }
        JsonNode answer;
        try {
            answer = JsonTrees.parse(response.body());
        } catch (SiltException _) {
            throw unavailable("answers with status %d and no JSON".formatted(response.statusCode()));
        }
        if (answer.path("error_code").asInt() == SCHEMA_NOT_FOUND) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "the schema registry has no " + path);
        }
        if (response.statusCode() != 200 || !answer.has("schema")) {
            throw unavailable("answers %s with status %d and no schema".formatted(path, response.statusCode()));
        }
        return answer;
    }

    private SiltException unavailable(String what) {
        return new SiltException(ErrorCode.UNAVAILABLE, "the schema registry at %s %s".formatted(url, what));
    }
}

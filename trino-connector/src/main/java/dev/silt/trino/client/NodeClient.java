package dev.silt.trino.client;

import static dev.silt.trino.config.SiltError.SILT_BAD_RESPONSE;
import static dev.silt.trino.config.SiltError.SILT_REQUEST_FAILED;
import static dev.silt.trino.config.SiltError.SILT_SHARD_UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.silt.trino.config.SiltConfig;
import io.trino.spi.TrinoException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends requests to any node of a catalog. Each failure is a {@link TrinoException} that names the node. */
public final class NodeClient implements AutoCloseable {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    private final SiltConfig config;
    private final HttpClient http;

    public NodeClient(SiltConfig config) {
        this.config = config;
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(CONNECT_TIMEOUT);
        if (config.authorities() != null) {
            builder.sslContext(Trust.in(config.authorities()));
        }
        http = builder.build();
    }

    public LeaseDescription lease(URI node, boolean waitForLatest) {
        String path = "/v1/leases?ttl=" + spell(config.leaseLifetime());
        Duration timeout = config.requestTimeout();
        if (waitForLatest) {
            path += "&wait=latest&timeout=" + spell(config.waitTimeout());
            timeout = timeout.plus(config.waitTimeout());
        }
        return call(node, "POST", path, timeout, LeaseDescription.class);
    }

    public void renew(URI node, String lease) {
        call(node, "POST", "/v1/leases/" + encode(lease) + "/renew", config.requestTimeout(), JsonNode.class);
    }

    public void release(URI node, String lease) {
        call(node, "DELETE", "/v1/leases/" + encode(lease), config.requestTimeout(), JsonNode.class);
    }

    public TableDescription describe(URI node, String lease, String table, boolean withStatistics) {
        String path = "/v1/leases/%s/tables/%s?statistics=%s".formatted(encode(lease), encode(table), withStatistics);
        return call(node, "GET", path, config.requestTimeout(), TableDescription.class);
    }

    /** Starts a query. It has no timeout, since its first row may take any time; cancelling the future stops it. */
    public CompletableFuture<HttpResponse<InputStream>> query(Part part, String sql, List<String> parameters) {
        ObjectNode body = JSON.createObjectNode().put("sql", sql);
        parameters.forEach(body.putArray("params")::add);
        String path = "/v1/sql?format=arrow&lease=" + encode(part.lease()) + "&table=" + encode(part.table())
                + "&row_groups=" + part.firstGroup() + "-" + part.lastGroup();
        HttpRequest request = request(part.node(), path)
                .header("Content-Type", "application/json")
                .POST(BodyPublishers.ofString(body.toString()))
                .build();
        return http.sendAsync(request, _ -> new WholePrefix());
    }

    /** The message of Silt's JSON error, or null if the bytes are something else. */
    public static @Nullable String errorIn(byte[] body) {
        try {
            JsonNode error = JSON.readTree(body).path("error");
            return error.has("message")
                    ? "%s (%s)"
                            .formatted(
                                    error.path("message").asText(),
                                    error.path("code").asText())
                    : null;
        } catch (IOException _) {
            return null;
        }
    }

    public static TrinoException refusal(URI node, int status, byte[] body) {
        String error = errorIn(body);
        return new TrinoException(
                status == 404 || status == 503 ? SILT_SHARD_UNAVAILABLE : SILT_REQUEST_FAILED,
                "Silt at %s answered %d%s".formatted(node, status, error == null ? "" : ": " + error));
    }

    public static TrinoException unreachable(URI node, Throwable cause) {
        String reason = cause instanceof ConnectException ? "no connection could be made" : cause.toString();
        return new TrinoException(
                SILT_SHARD_UNAVAILABLE, "Silt at %s does not answer: %s".formatted(node, reason), cause);
    }

    @Override
    public void close() {
        http.shutdownNow();
    }

    private <T> T call(URI node, String method, String path, Duration timeout, Class<T> answer) {
        HttpRequest request = request(node, path)
                .method(method, BodyPublishers.noBody())
                .timeout(timeout)
                .build();
        HttpResponse<byte[]> response;
        try {
            response = http.send(request, BodyHandlers.ofByteArray());
        } catch (IOException failure) {
            throw unreachable(node, failure);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw unreachable(node, interrupted);
        }
        if (response.statusCode() != 200) {
            throw refusal(node, response.statusCode(), response.body());
        }
        try {
            return JSON.readValue(response.body(), answer);
        } catch (IOException malformed) {
            throw new TrinoException(SILT_BAD_RESPONSE, "%s does not answer as Silt does".formatted(node), malformed);
        }
    }

    private HttpRequest.Builder request(URI node, String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(node + path));
        return config.token() == null ? request : request.header("Authorization", "Bearer " + config.token());
    }

    /** Dots too, so that a table named {@code ..} stays a name. */
    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace(".", "%2E");
    }

    private static String spell(Duration duration) {
        return duration.toMillisPart() == 0 ? duration.toSeconds() + "s" : duration.toMillis() + "ms";
    }
}

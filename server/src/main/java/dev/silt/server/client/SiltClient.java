package dev.silt.server.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.ConnectException;
import java.net.ProtocolException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The HTTP API from the outside. Refusals come back as the {@link SiltException} that the server raised. */
public final class SiltClient implements AutoCloseable {
    private static final int COPY_BYTES = 64 << 10;

    /** Loaded on first use, since a printed answer needs no parser. */
    private static final class Json {
        static final JsonMapper MAPPER = JsonMapper.builder()
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .build();
    }

    private final String base;
    private final @Nullable String token;
    private final HttpClient http;

    public SiltClient(URI server) {
        this(server, null, null);
    }

    /** Without a TLS context, it trusts the system's certificates. */
    public SiltClient(URI server, @Nullable String token, @Nullable SSLContext tls) {
        base = server.toString().replaceFirst("/+$", "");
        this.token = token;
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        http = (tls == null ? builder : builder.sslContext(tls)).build();
    }

    public String address() {
        return base;
    }

    /** The rows of the last statement, as an array of arrays. */
    public JsonNode rows(String sql) {
        return readJson(post("/v1/sql", Map.of(), BodyPublishers.ofString(sql))).path("rows");
    }

    /** The same, once all that is in Kafka now is visible. */
    public JsonNode latestRows(String sql) {
        return readJson(post("/v1/sql", Map.of("wait", "latest"), BodyPublishers.ofString(sql)))
                .path("rows");
    }

    /** Copies the answer as it arrives. An interrupt, or an output that is closed, cancels the query. */
    public void print(String sql, Map<String, String> parameters, PrintStream out) {
        try (InputStream answer = post("/v1/sql", parameters, BodyPublishers.ofString(sql))) {
            byte[] buffer = new byte[COPY_BYTES];
            for (int count; (count = answer.read(buffer)) >= 0; ) {
                out.write(buffer, 0, count);
                if (out.checkError()) {
                    throw new SiltException(ErrorCode.CANCELLED, "the output was closed or is full");
                }
            }
        } catch (IOException failure) {
            throw incomplete(failure);
        }
    }

    public JsonNode importRows(String table, Map<String, String> parameters, InputStream file) {
        String path = "/v1/tables/" + encode(table) + "/import";
        return readJson(post(path, parameters, BodyPublishers.ofInputStream(() -> file)));
    }

    /** The archive, as it arrives. */
    public InputStream backup() {
        return send("GET", "/v1/backup", Map.of(), BodyPublishers.noBody());
    }

    @Override
    public void close() {
        http.shutdownNow();
    }

    private InputStream post(String path, Map<String, String> parameters, BodyPublisher body) {
        return send("POST", path, parameters, body);
    }

    private InputStream send(String method, String path, Map<String, String> parameters, BodyPublisher body) {
        String query = parameters.entrySet().stream()
                .map(parameter -> parameter.getKey() + "=" + encode(parameter.getValue()))
                .collect(Collectors.joining("&"));
        HttpRequest request = request(path + (query.isEmpty() ? "" : "?" + query))
                .method(method, body)
                .build();
        try {
            HttpResponse<InputStream> response = http.send(request, BodyHandlers.ofInputStream());
            if (response.statusCode() != 200) {
                throw refusal(response);
            }
            return response.body();
        } catch (ConnectException | HttpConnectTimeoutException absent) {
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "no server answers at %s: start one with 'silt serve', or name yours with --url".formatted(base),
                    absent);
        } catch (SSLException untrusted) {
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "TLS with %s failed (%s): check the URL, and name a private certificate with --tls-ca"
                            .formatted(base, untrusted.getMessage()),
                    untrusted);
        } catch (IOException failure) {
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "the request to %s failed: %s%s".formatted(base, failure.getMessage(), plainTextHint(failure)),
                    failure);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new SiltException(ErrorCode.CANCELLED, "cancelled", interrupted);
        }
    }

    private HttpRequest.Builder request(String target) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + target));
        return token == null ? request : request.header("Authorization", "Bearer " + token);
    }

    /** A port with TLS answers plain text with an alert, in which the client finds no response. */
    private String plainTextHint(IOException failure) {
        boolean garbled = failure instanceof ProtocolException
                || String.valueOf(failure.getMessage()).contains("HTTP/1.1");
        return garbled && base.startsWith("http:") ? ". If the server has TLS, its --url starts with https" : "";
    }

    private SiltException refusal(HttpResponse<InputStream> response) throws IOException {
        String foreign = "%s answered with status %d, and not as Silt does".formatted(base, response.statusCode());
        try (InputStream body = response.body()) {
            JsonNode error = Json.MAPPER.readTree(body).path("error");
            ErrorCode code = Arrays.stream(ErrorCode.values())
                    .filter(known ->
                            known.publicName().equals(error.path("code").asText()))
                    .findFirst()
                    .orElse(ErrorCode.UNAVAILABLE);
            SiltException refusal =
                    new SiltException(code, error.path("message").asText(foreign));
            return error.has("line") && error.has("column")
                    ? refusal.at(
                            error.path("line").asInt(), error.path("column").asInt())
                    : refusal;
        } catch (JsonProcessingException notJson) {
            return new SiltException(ErrorCode.UNAVAILABLE, foreign, notJson);
        }
    }

    private static JsonNode readJson(InputStream answer) {
        try (answer) {
            return Json.MAPPER.readTree(answer);
        } catch (IOException failure) {
            throw incomplete(failure);
        }
    }

    private static SiltException incomplete(IOException failure) {
        return Thread.currentThread().isInterrupted()
                ? new SiltException(ErrorCode.CANCELLED, "cancelled", failure)
                : new SiltException(
                        ErrorCode.UNAVAILABLE, "the answer is incomplete: the query or the connection failed", failure);
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}

package dev.silt.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Sends each request to its endpoint, and answers for any that fails before its first byte. */
final class Router extends Handler.Abstract {
    private static final Pattern IMPORT_PATH = Pattern.compile("/v1/tables/([^/]+)/import");
    private static final String TEXT = "text/plain; charset=utf-8";
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private final SiteGuard guard;
    private final SqlEndpoint sql;
    private final ImportEndpoint imports;
    private final PrometheusMeterRegistry meters;
    private volatile @Nullable Backend backend;

    Router(SiteGuard guard, SqlEndpoint sql, ImportEndpoint imports, PrometheusMeterRegistry meters) {
        this.guard = guard;
        this.sql = sql;
        this.imports = imports;
        this.meters = meters;
    }

    void setBackend(@Nullable Backend backend) {
        this.backend = backend;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        Exchange exchange = new Exchange(request, response, callback);
        try {
            route(exchange, Objects.requireNonNullElse(request.getHttpURI().getPath(), ""));
        } catch (Refusal refusal) {
            Responses.error(exchange, refusal.status(), refusal.failure());
        } catch (IOException | RuntimeException | VirtualMachineError | AssertionError | LinkageError thrown) {
            Responses.error(exchange, Responses.explain(thrown));
        }
        return true;
    }

    private void route(Exchange exchange, String path) throws IOException {
        // Probes come under whatever name an orchestrator gives the node, and learn nothing.
        if (!path.startsWith("/health/")) {
            guard.check(exchange.request());
        }
        switch (path) {
            case "/v1/sql" -> {
                requireMethod(exchange, "POST");
                sql.answer(exchange, ready());
            }
            case "/health/live" -> get(exchange, Responses.JSON, "{\"status\":\"live\"}\n");
            case "/health/ready" -> {
                ready().requireHealth().run();
                get(exchange, Responses.JSON, "{\"status\":\"ready\"}\n");
            }
            case "/metrics" -> get(exchange, PROMETHEUS_TEXT, meters.scrape());
            case "/v1/openapi.json" -> get(exchange, Responses.JSON, resource("openapi.json"));
            case "/" -> get(exchange, TEXT, resource("welcome.txt"));
            default -> {
                Matcher importPath = IMPORT_PATH.matcher(path);
                if (!importPath.matches()) {
                    throw new SiltException(
                            ErrorCode.NOT_FOUND, "there is nothing at this path: /v1/openapi.json lists the routes");
                }
                requireMethod(exchange, "POST");
                imports.answer(exchange, ready(), Parameters.decodePathSegment(importPath.group(1)));
            }
        }
    }

    private Backend ready() {
        Backend current = backend;
        if (current == null) {
            throw new SiltException(ErrorCode.UNAVAILABLE, "the server is starting or stopping: try again shortly");
        }
        return current;
    }

    private static void get(Exchange exchange, String contentType, String text) {
        if (!exchange.request().getMethod().equals("HEAD")) {
            requireMethod(exchange, "GET");
        }
        byte[] body = text.getBytes(UTF_8);
        exchange.send(HttpStatus.OK_200, contentType, body, body.length);
    }

    private static void requireMethod(Exchange exchange, String method) {
        if (!exchange.request().getMethod().equals(method)) {
            exchange.setHeader(HttpHeader.ALLOW, method);
            throw new Refusal(HttpStatus.METHOD_NOT_ALLOWED_405, ErrorCode.INVALID_REQUEST, "use " + method + " here");
        }
    }

    private static String resource(String name) throws IOException {
        try (InputStream input = Objects.requireNonNull(Router.class.getResourceAsStream(name), name)) {
            return new String(input.readAllBytes(), UTF_8);
        }
    }
}

package dev.silt.api.http;

import dev.silt.api.access.Access;
import dev.silt.api.serving.Failures;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Sends each request through the guards to its endpoint, and answers for any that fails before its first byte. */
final class Router extends Handler.Abstract {
    private final Map<Route, Route.Endpoint> endpoints = new LinkedHashMap<>();
    private final SiteGuard guard;
    private final Access access;
    private final HttpPort port;
    private final HttpLimits limits;
    private volatile @Nullable Backend backend;

    Router(ApiSettings settings, HttpPort port) {
        this.port = port;
        limits = settings.limits();
        guard = new SiteGuard(settings);
        access = settings.access();
    }

    /** Routes are added before the server starts. */
    void add(String method, String path, Role leastRole, Route.Endpoint endpoint) {
        endpoints.put(new Route(method, path, leastRole), endpoint);
    }

    /** Adds a GET that needs no token, and so must tell nothing about the data. */
    void addPublic(String path, Route.Endpoint endpoint) {
        endpoints.put(new Route("GET", path, null), endpoint);
    }

    List<Route> routes() {
        return List.copyOf(endpoints.keySet());
    }

    void setBackend(@Nullable Backend backend) {
        this.backend = backend;
    }

    /** Fails while the node is starting or stopping. */
    Backend backend() {
        Backend current = backend;
        if (current == null) {
            throw new SiltException(ErrorCode.UNAVAILABLE, "the server is starting or stopping: try again shortly");
        }
        return current;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        Exchange exchange = new Exchange(request, response, callback, limits);
        try {
            route(exchange, Objects.requireNonNullElse(request.getHttpURI().getPath(), ""));
        } catch (Refusal refusal) {
            Responses.error(exchange, refusal.status(), refusal.failure());
        } catch (IOException | RuntimeException | VirtualMachineError | AssertionError | LinkageError thrown) {
            Responses.error(exchange, Failures.explain(thrown));
        }
        return true;
    }

    private void route(Exchange exchange, String path) throws IOException {
        Request request = exchange.request();
        // Probes come under whatever name an orchestrator gives the node, and learn nothing.
        if (!path.startsWith("/health/")) {
            guard.check(request);
            requireRoom(exchange);
        }
        String method = request.getMethod().equals("HEAD") ? "GET" : request.getMethod();
        List<String> allowed = new ArrayList<>();
        for (Map.Entry<Route, Route.Endpoint> entry : endpoints.entrySet()) {
            Route route = entry.getKey();
            List<String> variables = route.match(path);
            if (variables != null && route.method().equals(method)) {
                exchange.admit(identify(request, route), variables);
                entry.getValue().answer(exchange);
                return;
            } else if (variables != null) {
                allowed.add(route.method());
            }
        }
        if (allowed.isEmpty()) {
            throw new SiltException(
                    ErrorCode.NOT_FOUND, "there is nothing at this path: /v1/openapi.json lists the routes");
        }
        exchange.setHeader(HttpHeader.ALLOW, String.join(", ", allowed));
        throw new Refusal(
                HttpStatus.METHOD_NOT_ALLOWED_405,
                ErrorCode.INVALID_REQUEST,
                "use %s here".formatted(String.join(" or ", allowed)));
    }

    private void requireRoom(Exchange exchange) {
        if (port.isOverfull()) {
            exchange.setHeader(HttpHeader.CONNECTION, "close");
            throw new SiltException(
                    ErrorCode.OVERLOADED,
                    "%d connections are open already: close some, or try again shortly"
                            .formatted(limits.connections()));
        }
    }

    private @Nullable Identity identify(Request request, Route route) {
        if (route.leastRole() == null) {
            return null;
        }
        SiteGuard.requireOwnPage(request);
        // Without tokens, the header may be meant for a proxy in front.
        Identity identity = access.authenticate(access.requiresToken() ? Credentials.token(request) : null);
        identity.require(route.leastRole(), route.method() + " " + route.path());
        return identity;
    }
}

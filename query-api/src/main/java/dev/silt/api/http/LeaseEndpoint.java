package dev.silt.api.http;

import dev.silt.api.lease.Descriptions;
import dev.silt.api.lease.Lease;
import dev.silt.api.lease.Leases;
import dev.silt.api.serving.Admission;
import dev.silt.engine.table.Table;
import dev.silt.sql.spi.Role;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** The routes under {@code /v1/leases}. */
final class LeaseEndpoint {
    private final Leases leases;
    private final RunningRequests running;
    private final Router router;

    LeaseEndpoint(Leases leases, RunningRequests running, Router router) {
        this.leases = leases;
        this.running = running;
        this.router = router;
    }

    void addRoutes() {
        router.add("POST", "/v1/leases", Role.READ, this::create);
        router.add("POST", "/v1/leases/{lease}/renew", Role.READ, this::renew);
        router.add("DELETE", "/v1/leases/{lease}", Role.READ, this::release);
        router.add("GET", "/v1/leases/{lease}/tables/{table}", Role.READ, this::describeTable);
    }

    private void create(Exchange exchange) {
        Backend backend = router.backend();
        UrlParameters parameters = new UrlParameters(exchange.request(), List.of("ttl", "wait", "timeout"));
        Duration lifetime = Objects.requireNonNullElse(parameters.duration("ttl"), Leases.DEFAULT_LIFETIME);
        if (lifetime.compareTo(Leases.LONGEST_LIFETIME) > 0) {
            throw parameters.invalid("ttl", "at most %dm".formatted(Leases.LONGEST_LIFETIME.toMinutes()));
        }
        Duration timeout = parameters.duration("timeout");
        if (SqlEndpoint.waitsForLatest(parameters)) {
            try (var _ = running.admit(exchange, () -> {})) {
                backend.awaitLatest().accept(Objects.requireNonNullElse(timeout, Admission.LONGEST_WAIT));
            }
        }
        exchange.send(Responses.JSON, Descriptions.ofLease(leases.create(backend.database(), lifetime)));
    }

    private void renew(Exchange exchange) {
        long lifetime = leases.renew(exchange.pathVariable(0)).lifetime().toMillis();
        exchange.send(Responses.JSON, "{\"ttl_ms\":" + lifetime + "}\n");
    }

    private void release(Exchange exchange) {
        leases.release(exchange.pathVariable(0));
        exchange.send(Responses.JSON, "{}\n");
    }

    private void describeTable(Exchange exchange) {
        Backend backend = router.backend();
        UrlParameters parameters = new UrlParameters(exchange.request(), List.of("statistics"));
        boolean withStatistics = Boolean.TRUE.equals(parameters.choice("statistics", "true", "false"));
        String description;
        try (Lease.Reader reader = leases.find(exchange.pathVariable(0)).read(() -> {})) {
            Table table = reader.table(exchange.pathVariable(1));
            description = Descriptions.ofTable(
                    table, backend.feeds().feeds(reader.view(), table.schema().name()), withStatistics);
        }
        exchange.send(Responses.JSON, description);
    }
}

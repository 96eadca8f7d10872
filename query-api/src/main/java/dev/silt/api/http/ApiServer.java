package dev.silt.api.http;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.silt.api.importer.Importer;
import dev.silt.api.lease.Leases;
import dev.silt.api.serving.Admission;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.spi.Role;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Silt's HTTP server. It listens from the start, so that it is live during recovery, and is ready once it serves. */
public final class ApiServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ApiServer.class);
    /** For health checks, metrics and refusals while every slot is taken. */
    private static final int SPARE_THREADS = 32;

    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private final Server jetty;
    private final HttpPort port;
    private final Importer importer;
    private final Admission admission;
    private final RunningRequests running;
    private final Leases leases;
    private final Router router;
    private final GracefulHandler answering;
    private final Duration farewell;

    private ApiServer(ApiSettings settings, PrometheusMeterRegistry meters) {
        QueuedThreadPool threads = new QueuedThreadPool(settings.limits().requests() + SPARE_THREADS, 4);
        threads.setName("silt-http");
        jetty = new Server(threads);
        port = new HttpPort(jetty, settings);

        importer = new Importer(settings.imports());
        admission = new Admission(settings.limits().requests());
        running = new RunningRequests(admission, meters);
        leases = new Leases(meters, System::nanoTime);
        router = new Router(settings, port);
        addRoutes(meters);
        answering = new GracefulHandler(router);
        farewell = settings.limits().farewell();
        jetty.setHandler(answering);
        jetty.setErrorHandler(Responses::handleProtocolError);
    }

    private void addRoutes(PrometheusMeterRegistry meters) {
        SqlEndpoint sql = new SqlEndpoint(running, leases, meters);
        router.add("POST", "/v1/sql", Role.READ, exchange -> sql.answer(exchange, router.backend()));

        new LeaseEndpoint(leases, running, router).addRoutes();
        ImportEndpoint imports = new ImportEndpoint(running, importer, meters);
        router.add(
                "POST",
                "/v1/tables/{table}/import",
                Role.WRITE,
                exchange -> imports.answer(exchange, router.backend(), exchange.pathVariable(0)));

        BackupEndpoint backups = new BackupEndpoint(running);
        router.add("GET", "/v1/backup", Role.ADMIN, exchange -> backups.answer(exchange, router.backend()));

        router.add("GET", "/metrics", Role.READ, exchange -> exchange.send(PROMETHEUS_TEXT, meters.scrape()));

        router.addPublic("/health/live", exchange -> exchange.send(Responses.JSON, "{\"status\":\"live\"}\n"));
        router.addPublic("/health/ready", exchange -> {
            router.backend().requireHealth().run();
            exchange.send(Responses.JSON, "{\"status\":\"ready\"}\n");
        });

        router.addPublic("/v1/openapi.json", exchange -> exchange.send(Responses.JSON, resource("openapi.json")));

        new ConsoleEndpoint().addRoutes(router);
    }

    private static String resource(String name) throws IOException {
        try (InputStream input = Objects.requireNonNull(ApiServer.class.getResourceAsStream(name), name)) {
            return new String(input.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    public static ApiServer listen(ApiSettings settings, PrometheusMeterRegistry meters) {
        ApiServer server = new ApiServer(settings, meters);
        try {
            server.jetty.start();
            return server;
        } catch (Exception failure) {
            server.close();
            Throwable cause = failure.getCause() == null ? failure : failure.getCause();
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "cannot listen on %s port %d (%s): stop what is there, or choose another with --port or --host"
                            .formatted(settings.host(), settings.port(), cause.getMessage()),
                    failure);
        }
    }

    public void serve(Backend backend) {
        router.setBackend(backend);
    }

    /** For other protocols to share. They must stop before this server does. */
    public Admission admission() {
        return admission;
    }

    public List<Route> routes() {
        return router.routes();
    }

    /** Where a client on this machine reaches the server. */
    public URI uri() {
        return port.uri();
    }

    /** Refuses new requests, gives running ones a moment to finish, and cancels the rest. */
    @Override
    public void close() {
        router.setBackend(null);
        running.close();
        awaitAnswers();
        leases.close();
        try {
            jetty.stop();
        } catch (Exception failure) {
            LOG.warn("The HTTP server did not stop cleanly", failure);
        }
        importer.close();
    }

    /**
     * A request gives up its place before its answer is sent, and that answer may acknowledge a commit. Jetty's own stop
     * timeout would wait for idle connections too.
     */
    private void awaitAnswers() {
        try {
            Uninterruptibles.getUninterruptibly(answering.shutdown(), farewell);
        } catch (ExecutionException | TimeoutException _) {
            LOG.warn("Dropping {} requests that have not ended", answering.getCurrentRequestCount());
        }
    }
}

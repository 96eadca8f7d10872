package dev.silt.api.http;

import dev.silt.api.format.ResultFormat;
import dev.silt.api.lease.Leases;
import dev.silt.api.serving.Admission;
import dev.silt.api.serving.Failures;
import dev.silt.api.serving.QueryMeters;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.Session;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;

/** {@code POST /v1/sql}. */
final class SqlEndpoint {
    static final List<String> PARAMETERS =
            List.of("format", "wait", "timeout", "spreadsheet", "read_only", "quiet", "lease", "table", "row_groups");

    private final RunningRequests running;
    private final Leases leases;
    private final QueryMeters meters;

    SqlEndpoint(RunningRequests running, Leases leases, MeterRegistry registry) {
        this.running = running;
        this.leases = leases;
        meters = new QueryMeters(registry);
    }

    void answer(Exchange exchange, Backend backend) throws IOException {
        long started = System.nanoTime();
        UrlParameters parameters = new UrlParameters(exchange.request(), PARAMETERS);
        Duration timeout = parameters.duration("timeout");
        boolean waits = waitsForLatest(parameters);
        boolean readOnly = isSet(parameters, "read_only");
        boolean quiet = isSet(parameters, "quiet");
        ResultStream stream =
                new ResultStream(exchange, format(exchange.request(), parameters), isSet(parameters, "spreadsheet"));

        ScriptResult result;
        try (Session session = backend.sql().openSession(exchange.identity());
                RunningRequests.Slot slot = running.admit(exchange, session::cancel)) {
            if (readOnly || quiet) {
                session.refuseWrites(quiet);
            }
            SqlBody body = SqlBody.read(exchange, slot::hold);
            slot.watchConnection();
            if (waits) {
                Duration patience = timeout == null ? Admission.LONGEST_WAIT : timeout;
                slot.await(() -> backend.awaitLatest().accept(patience));
                long waited = System.nanoTime() - started;
                meters.waited(waited);
                timeout = timeout == null ? null : Duration.ofNanos(Math.max(1, timeout.toNanos() - waited));
            }
            try (var _ = LeasedRead.begin(leases, parameters, exchange, session)) {
                result = session.executeAlone(body.sql(), body.parameters(), timeout, stream);
            }
        } catch (Refusal refusal) {
            meters.failed(refusal.failure().code(), System.nanoTime() - started);
            throw refusal;
        } catch (RuntimeException | VirtualMachineError thrown) {
            SiltException failure = Failures.explain(thrown);
            meters.failed(failure.code(), System.nanoTime() - started);
            stream.fail(failure);
            return;
        }
        long elapsed = System.nanoTime() - started;
        meters.succeeded(result, elapsed);
        stream.end(result, elapsed);
    }

    static boolean waitsForLatest(UrlParameters parameters) {
        String wait = parameters.text("wait");
        if (wait != null && !wait.equals("latest")) {
            throw parameters.invalid("wait", "latest");
        }
        if (wait != null && parameters.text("lease") != null) {
            throw parameters.invalid("wait", "absent beside a lease, whose snapshot is fixed when it is created");
        }
        return wait != null;
    }

    private static boolean isSet(UrlParameters parameters, String name) {
        return Boolean.TRUE.equals(parameters.choice(name, "true", "false"));
    }

    private static ResultFormat format(Request request, UrlParameters parameters) {
        String name = parameters.text("format");
        if (name != null) {
            return ResultFormat.named(name);
        }
        for (String accepted : request.getHeaders().getQualityCSV(HttpHeader.ACCEPT)) {
            ResultFormat format = ResultFormat.forMediaType(HttpField.stripParameters(accepted));
            if (format != null) {
                return format;
            }
        }
        return ResultFormat.JSON;
    }
}

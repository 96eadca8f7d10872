package dev.silt.api.postgres;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.silt.api.serving.Admission;
import dev.silt.api.serving.Failures;
import dev.silt.api.serving.QueryMeters;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.type.DataType;
import dev.silt.sql.Parsed;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.Session;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Does a connection's work on its session: admitted, measured, cancellable, and after any wait for Kafka. */
final class Statements {
    private static final Duration WAIT_POLL = Duration.ofMillis(50);

    final Session session;
    private final Wire wire;
    private final PostgresBackend backend;
    private final Admission admission;
    private final QueryMeters meters;
    private boolean waited;

    Statements(Session session, Wire wire, PostgresBackend backend, Admission admission, QueryMeters meters) {
        this.session = session;
        this.wire = wire;
        this.backend = backend;
        this.admission = admission;
        this.meters = meters;
    }

    List<Parsed> parse(String script) {
        return withTimeout(cancellation -> session.parse(script, cancellation));
    }

    /** For work that ends before the next message is read. */
    <T> T withTimeout(Function<Cancellation, T> work) {
        Cancellation cancellation = new Cancellation(session.settings().statementTimeout());
        return cancellable(cancellation, () -> work.apply(cancellation));
    }

    <T> T cancellable(Cancellation cancellation, Supplier<T> work) {
        try {
            wire.setRunning(cancellation);
            return work.get();
        } finally {
            wire.setRunning(null);
        }
    }

    List<DataType> parameterTypes(Parsed statement, List<@Nullable DataType> declared) {
        return withTimeout(cancellation ->
                on(statement, cancellation, () -> session.parameterTypes(statement, declared, cancellation)));
    }

    List<ResultColumn> columns(Parsed statement, List<Expression.Literal> parameters) {
        return withTimeout(cancellation ->
                on(statement, cancellation, () -> session.columns(statement, parameters, cancellation)));
    }

    ScriptResult run(
            Parsed statement, List<Expression.Literal> parameters, Cancellation cancellation, ResultConsumer consumer) {
        long started = System.nanoTime();
        ScriptResult result =
                on(statement, cancellation, () -> session.run(statement, parameters, cancellation, consumer));
        meters.succeeded(result, System.nanoTime() - started);
        return result;
    }

    void failed(ErrorCode code, long nanos) {
        meters.failed(code, nanos);
    }

    /** One wait serves all statements up to the next ReadyForQuery. */
    void endRequest() {
        waited = false;
    }

    /** What concerns only the session runs even under overload, so that a transaction can always end. */
    private <T> T on(Parsed statement, Cancellation cancellation, Supplier<T> work) {
        if (!statement.usesData()) {
            return work.get();
        }
        admission.enter();
        try {
            if (!waited
                    && session.settings().waitsForLatest()
                    && session.needsSnapshot()
                    && !statement.changesSources()) {
                awaitLatest(cancellation);
                waited = true;
            }
            return work.get();
        } finally {
            admission.leave();
        }
    }

    /** The wait itself cannot be cancelled, so it runs aside, and a cancelled statement leaves it to end by itself. */
    private void awaitLatest(Cancellation cancellation) {
        long started = System.nanoTime();
        Duration limit = Objects.requireNonNullElse(session.settings().statementTimeout(), Admission.LONGEST_WAIT);
        FutureTask<Void> wait = new FutureTask<>(() -> backend.awaitLatest().accept(limit), null);
        Thread.startVirtualThread(wait);
        while (true) {
            try {
                Uninterruptibles.getUninterruptibly(wait, WAIT_POLL);
                meters.waited(System.nanoTime() - started);
                return;
            } catch (TimeoutException _) {
                cancellation.check();
            } catch (ExecutionException failure) {
                throw Failures.explain(Objects.requireNonNullElse(failure.getCause(), failure));
            }
        }
    }
}

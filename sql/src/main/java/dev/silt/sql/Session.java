package dev.silt.sql;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.sql.parse.ScriptParser;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.ResultConsumer;
import dev.silt.sql.statement.QueryLog;
import dev.silt.sql.statement.Run;
import dev.silt.sql.statement.Services;
import dev.silt.sql.statement.Settings;
import dev.silt.sql.statement.StatementRunner;
import dev.silt.sql.statement.Transactions;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One client's settings and open transaction. One thread uses it at a time, but any thread may {@link #cancel}. */
public final class Session implements AutoCloseable {
    private final Services services;
    private final QueryLog log;
    private final Identity identity;
    private final Settings settings = new Settings();
    private final Transactions transactions;
    private @Nullable Cancellation running;
    private boolean cancelsNext;

    Session(Services services, QueryLog log, Identity identity) {
        this.services = services;
        this.log = log;
        this.identity = identity;
        this.transactions = new Transactions(services.database());
    }

    /**
     * Runs a script, and sends the result of its last statement to the consumer. Outside BEGIN and COMMIT, each
     * statement commits by itself. A transaction that the script leaves open goes on in the next call.
     *
     * @param parameters the values of {@code $1}, {@code $2} and so on. Text takes its type from where it stands.
     */
    public ScriptResult execute(
            String script,
            List<? extends @Nullable Object> parameters,
            @Nullable Duration timeout,
            ResultConsumer consumer) {
        return execute(script, parameters, timeout, consumer, false);
    }

    /** As {@link #execute}, for a client that cannot continue a transaction: no transaction outlives the call. */
    public ScriptResult executeAlone(
            String script,
            List<? extends @Nullable Object> parameters,
            @Nullable Duration timeout,
            ResultConsumer consumer) {
        try {
            return execute(script, parameters, timeout, consumer, true);
        } finally {
            transactions.rollBack();
        }
    }

    /** Makes all later statements read one view, which the caller keeps open, and refuses any but queries. */
    public void readOnlyAt(ReadView view) {
        transactions.fixAt(view);
    }

    /** Stops the running script, or if none is running, the next one. */
    public synchronized void cancel() {
        if (running == null) {
            cancelsNext = true;
        } else {
            running.cancel("the query was cancelled");
        }
    }

    public boolean inTransaction() {
        return transactions.isOpen();
    }

    public ZoneId timeZone() {
        return settings.zone();
    }

    @Override
    public void close() {
        transactions.rollBack();
    }

    private ScriptResult execute(
            String script,
            List<? extends @Nullable Object> parameters,
            @Nullable Duration timeout,
            ResultConsumer consumer,
            boolean alone) {
        Cancellation cancellation = new Cancellation(timeout);
        Run run = new Run(services, identity, settings, parameters, cancellation);
        QueryLog.Entry entry = log.start(identity, script);
        setRunning(cancellation);
        String error = "an internal error";
        try {
            String command = runAll(script, new StatementRunner(run, transactions), consumer, alone);
            error = null;
            return new ScriptResult(command, run.rowsReturned(), run.rowsScanned(), run.rowsChanged());
        } catch (RuntimeException e) {
            error = Objects.requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
            throw e;
        } finally {
            if (error != null) {
                transactions.fail();
            }
            setRunning(null);
            log.finish(entry, run, error);
        }
    }

    private static String runAll(String script, StatementRunner runner, ResultConsumer consumer, boolean alone) {
        try {
            List<ScriptStatement> statements = ScriptParser.parse(script);
            if (alone) {
                requireClosedTransactions(statements);
            }
            if (statements.isEmpty()) {
                consumer.columns(List.of());
                return "";
            }
            statements
                    .subList(0, statements.size() - 1)
                    .forEach(statement -> runner.run(statement, ResultConsumer.DISCARD));
            return runner.run(statements.getLast(), consumer);
        } catch (StackOverflowError e) {
            // The limits on nesting apply clause by clause, and views and subqueries can stack them.
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "the statement nests too deeply", e);
        }
    }

    private static void requireClosedTransactions(List<ScriptStatement> statements) {
        for (ScriptStatement scripted : statements.reversed()) {
            if (scripted.statement() instanceof Statement.EndTransaction) {
                return;
            } else if (scripted.statement() instanceof Statement.Begin) {
                throw new SiltException(
                        ErrorCode.INVALID_TRANSACTION_STATE,
                        "the script ends inside a transaction, so none of it ran; send BEGIN and COMMIT in one request");
            }
        }
    }

    private synchronized void setRunning(@Nullable Cancellation cancellation) {
        running = cancellation;
        if (cancelsNext && cancellation != null) {
            cancelsNext = false;
            cancel();
        }
    }
}

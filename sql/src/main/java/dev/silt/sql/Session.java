package dev.silt.sql;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.type.DataType;
import dev.silt.sql.parse.ScriptParser;
import dev.silt.sql.parse.ScriptStatement;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.EnoughRows;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import dev.silt.sql.spi.TransactionState;
import dev.silt.sql.statement.Privileges;
import dev.silt.sql.statement.QueryLog;
import dev.silt.sql.statement.Run;
import dev.silt.sql.statement.Services;
import dev.silt.sql.statement.SessionSettings;
import dev.silt.sql.statement.StatementRunner;
import dev.silt.sql.statement.Transactions;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One client's settings and open transaction. One thread uses it at a time, but any thread may {@link #cancel}. */
public final class Session implements AutoCloseable {
    private final Services services;
    private final QueryLog log;
    private final Identity identity;
    private final SessionSettings settings = new SessionSettings();
    private final Transactions transactions;
    private @Nullable Cancellation running;
    private boolean cancelsNext;
    private boolean refusesWrites;
    private boolean quiet;

    Session(Services services, QueryLog log, Identity identity) {
        this.services = services;
        this.log = log;
        this.identity = identity;
        this.transactions = new Transactions(services.database(), settings);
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

    /**
     * Makes {@link #execute} refuse a script that writes, before any of it runs.
     *
     * @param quietly whether a script that succeeds leaves no entry in the log, as suits one that is run over and over
     */
    public void refuseWrites(boolean quietly) {
        refusesWrites = true;
        quiet = quietly;
    }

    /** Makes all later statements read one view, which the caller keeps open, and refuses any but queries. */
    public void readOnlyAt(ReadView view) {
        transactions.fixAt(view);
    }

    /**
     * Splits a script for a client that runs its statements one by one. After any failure, of this method or of those
     * that take its statements, the caller stops the session's unfinished queries and then calls {@link #fail}.
     */
    public List<Parsed> parse(String script, Cancellation cancellation) {
        return Parsed.all(script, trees(script, newRun(List.of(), cancellation)));
    }

    /** Fills in the types that are null, each by where its parameter first stands. */
    public List<DataType> parameterTypes(
            Parsed statement, List<@Nullable DataType> declared, Cancellation cancellation) {
        Run run = newRun(List.of(), cancellation);
        run.inferParameters(declared);
        describe(statement, run);
        return run.parameterTypes();
    }

    /** The columns that a statement would give. None of it runs. */
    public List<ResultColumn> columns(
            Parsed statement, List<Expression.Literal> parameters, Cancellation cancellation) {
        return describe(statement, newRun(parameters, cancellation));
    }

    /** While the consumer blocks, another thread may use the session, as long as it leaves the transaction open. */
    public ScriptResult run(
            Parsed statement, List<Expression.Literal> parameters, Cancellation cancellation, ResultConsumer consumer) {
        Run run = newRun(parameters, cancellation);
        ScriptStatement tree = statement.tree(script -> trees(script, run));
        return logged(tree.text(), run, () -> {
            try {
                return new StatementRunner(run, transactions).run(tree, consumer);
            } catch (EnoughRows _) {
                return "SELECT";
            }
        });
    }

    /** Unless a transaction is open, makes the statements up to {@link #commitImplicit} one. */
    public void beginImplicit() {
        transactions.beginImplicit();
    }

    public void commitImplicit() {
        if (transactions.state() == TransactionState.IMPLICIT) {
            transactions.commit();
        }
    }

    /** Rolls back. A transaction that BEGIN opened then refuses every statement until it is ended. */
    public void fail() {
        transactions.fail();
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
        return transactions.state() != TransactionState.IDLE;
    }

    public TransactionState transactionState() {
        return transactions.state();
    }

    /** Whether the next statement that reads will see the newest commit. */
    public boolean needsSnapshot() {
        return transactions.needsSnapshot();
    }

    public SessionSettings settings() {
        return settings;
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
        Run run = newRun(parameters, cancellation);
        setRunning(cancellation);
        try {
            return logged(script, run, () -> runAll(script, new StatementRunner(run, transactions), consumer, alone));
        } catch (RuntimeException | Error failure) {
            transactions.fail();
            throw failure;
        } finally {
            setRunning(null);
        }
    }

    private Run newRun(List<? extends @Nullable Object> parameters, Cancellation cancellation) {
        return new Run(services, identity, settings, parameters, cancellation);
    }

    private List<ScriptStatement> trees(String script, Run run) {
        return logIfFails(script, run, () -> ScriptParser.parse(script));
    }

    private List<ResultColumn> describe(Parsed statement, Run run) {
        if (statement.equals(Parsed.EMPTY)) {
            return List.of();
        }
        ScriptStatement tree = statement.tree(script -> trees(script, run));
        return logIfFails(tree.text(), run, () -> new StatementRunner(run, transactions).describe(tree.statement()));
    }

    private ScriptResult logged(String script, Run run, Supplier<String> work) {
        QueryLog.Entry entry = log.start(identity, script);
        String error = "an internal error";
        try {
            String command = services.scriptMemory().whileHolding(script, run.cancellation(), work);
            error = null;
            return new ScriptResult(command, run.rowsReturned(), run.rowsScanned(), run.rowsChanged());
        } catch (RuntimeException e) {
            error = Objects.requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
            throw e;
        } finally {
            if (quiet && error == null) {
                log.forget(entry);
            } else {
                log.finish(entry, run, error);
            }
        }
    }

    /** A statement that fails before it runs belongs in the log too. */
    private <T> T logIfFails(String script, Run run, Supplier<T> work) {
        try {
            return services.scriptMemory().whileHolding(script, run.cancellation(), work);
        } catch (SiltException e) {
            log.finish(log.start(identity, script), run, e.getMessage());
            throw e;
        }
    }

    private String runAll(String script, StatementRunner runner, ResultConsumer consumer, boolean alone) {
        try {
            List<ScriptStatement> statements = ScriptParser.parse(script);
            if (refusesWrites) {
                Privileges.requireOnlyReads(statements);
            }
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
            // The limits on nesting count on the stack that bin/silt gives each thread.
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

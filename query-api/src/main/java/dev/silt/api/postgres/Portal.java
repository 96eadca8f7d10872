package dev.silt.api.postgres;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.vector.Batch;
import dev.silt.sql.Parsed;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.EnoughRows;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement with its parameters' values, from Bind to its last row. */
final class Portal implements ResultConsumer {
    final Prepared prepared;
    private final List<Expression.Literal> parameters;
    private final Formats formats;
    private final Statements statements;
    private final Replies replies;

    /** For a portal that is read in parts. It has no deadline, since the client's time between them does not count. */
    private final Cancellation partsCancellation = new Cancellation();

    private @Nullable Coroutine parts;
    private @Nullable ResultShape shape;
    private @Nullable RowEncoder encoder;
    private @Nullable ScriptResult result;
    private boolean describeAtStart;
    private boolean closed;
    private boolean timedOut;
    private long limit;
    private long sent;

    Portal(
            Prepared prepared,
            List<Expression.Literal> parameters,
            Formats formats,
            Statements statements,
            Replies replies) {
        this.prepared = prepared;
        this.parameters = parameters;
        this.formats = formats;
        this.statements = statements;
        this.replies = replies;
    }

    /** If it is about to run, the description waits for that, so that the statement is planned only once. */
    void describe(boolean runsNext) {
        if (shape != null) {
            send(shape);
        } else if (!prepared.statement.returnsRows()) {
            send(prepared.shape(List.of()));
        } else if (runsNext) {
            describeAtStart = true;
        } else {
            send(prepared.shape(statements.columns(prepared.statement, parameters)));
        }
    }

    /** Sends rows up to a limit, or all for 0. Gives the statement's tag, or null if there may be more rows. */
    @Nullable
    String execute(int rowLimit) {
        Parsed statement = prepared.statement;
        limit = rowLimit > 0 ? rowLimit : Long.MAX_VALUE;
        sent = 0;
        if (result != null) {
            if (!statement.returnsRows()) {
                throw new ProtocolException(SqlState.NOT_IN_STATE, "this portal has run already");
            }
        } else if (parts == null && (rowLimit <= 0 || !statement.returnsRows())) {
            result = statements.withTimeout(cancellation -> statements.run(statement, parameters, cancellation, this));
        } else {
            statements.cancellable(partsCancellation, this::nextPart);
        }
        return result == null ? null : statement.tag(result, sent);
    }

    /** Returns when the query has stopped, and its memory is free. */
    void close() {
        closed = true;
        if (parts != null) {
            try {
                parts.resume(null, () -> {});
            } catch (SiltException _) {
                // The failure was among the rows that nobody wants.
            }
        }
    }

    @Override
    public void columns(List<ResultColumn> columns) {
        shape = prepared.shape(columns);
        if (describeAtStart) {
            send(shape);
        }
        if (!columns.isEmpty()) {
            encoder = new RowEncoder(columns, formats, statements.session.timeZone(), replies);
        }
    }

    @Override
    public void rows(Batch batch) {
        RowEncoder rowEncoder = requireNonNull(encoder);
        int[] rows = batch.selection().rows();
        for (int index = 0; index < batch.selection().count(); index++) {
            rowEncoder.write(batch.columns(), rows[index]);
            if (++sent == limit) {
                requireNonNull(parts).pause();
                if (closed) {
                    throw new EnoughRows();
                }
            }
        }
    }

    private Coroutine nextPart() {
        if (parts == null) {
            Coroutine started = new Coroutine();
            started.start(() -> result = statements.run(prepared.statement, parameters, partsCancellation, this));
            parts = started;
        }
        try {
            parts.resume(statements.session.settings().statementTimeout(), () -> {
                timedOut = true;
                partsCancellation.cancel("it ran past statement_timeout");
            });
        } catch (SiltException failure) {
            throw timedOut ? new SiltException(ErrorCode.TIMEOUT, failure.getMessage(), failure) : failure;
        }
        return parts;
    }

    private void send(ResultShape described) {
        prepared.noteDescribed(described);
        described.describe(formats, replies);
    }
}

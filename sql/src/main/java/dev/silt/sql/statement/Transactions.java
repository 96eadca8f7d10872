package dev.silt.sql.statement;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.sql.parse.Statement;
import dev.silt.sql.spi.TransactionState;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A session's open transaction, and the transactions of single statements outside one. */
public final class Transactions {
    private static final int OPTIMISTIC_ATTEMPTS = 3;
    private static final Duration LONGEST_EXCLUSIVE_WORK = Duration.ofMillis(250);
    private static final Duration ROOM_POLL = Duration.ofMillis(100);
    private static final Duration LONGEST_ROOM_WAIT = Duration.ofSeconds(60);

    private final Database database;
    private final SessionSettings settings;
    private TransactionState state = TransactionState.IDLE;

    /** Begun by the first statement that needs it, so that one before it can ask to wait for the latest records. */
    private @Nullable Transaction open;

    private Instant began = Instant.EPOCH;
    private boolean wrote;
    private @Nullable ReadView fixed;

    public Transactions(Database database, SessionSettings settings) {
        this.database = database;
        this.settings = settings;
    }

    public TransactionState state() {
        return state;
    }

    /** Whether the next statement that reads will see the newest commit. */
    public boolean needsSnapshot() {
        return open == null && state != TransactionState.FAILED;
    }

    /** Rolls back after an error. Until its end, the transaction then refuses every statement, as PostgreSQL's does. */
    public void fail() {
        boolean explicit = state == TransactionState.OPEN || state == TransactionState.FAILED;
        rollBack();
        state = explicit ? TransactionState.FAILED : TransactionState.IDLE;
    }

    public void rollBack() {
        release();
        state = TransactionState.IDLE;
        settings.endTransaction(false);
    }

    /** Outside a transaction, starts one that a BEGIN may take over. */
    public void beginImplicit() {
        if (state == TransactionState.IDLE) {
            state = TransactionState.IMPLICIT;
            began = Instant.now();
            settings.beginTransaction();
        }
    }

    /** From now on every statement reads this view, which the caller keeps open. */
    public void fixAt(ReadView view) {
        fixed = view;
    }

    void requireOnlyReadingIfFixed(Statement statement) {
        if (fixed == null) {
            return;
        }
        switch (statement) {
            case Statement.Query _, Statement.Describe _, Statement.ShowSetting _, Statement.ChangeSettings _ -> {}
            case Statement.Explain explain -> requireOnlyReadingIfFixed(explain.statement());
            default -> throw invalidState("a lease is a snapshot that only queries can use");
        }
    }

    void begin() {
        if (state == TransactionState.OPEN) {
            throw invalidState("a transaction is already open; transactions do not nest");
        }
        beginImplicit();
        state = TransactionState.OPEN;
    }

    /** Returns false if the transaction had failed, and so was rolled back. It has ended even if this fails. */
    public boolean commit() {
        boolean sound = state != TransactionState.FAILED;
        try {
            if (open != null) {
                open.commit();
            }
            settings.endTransaction(sound);
            return sound;
        } finally {
            rollBack();
        }
    }

    /** Checks that a statement may run, and gives the time that it sees. */
    Instant admit() {
        if (state == TransactionState.FAILED) {
            throw invalidState("the transaction has failed; end it with ROLLBACK");
        }
        return state == TransactionState.IDLE ? Instant.now() : began;
    }

    /** For a change that commits by itself, and that no rollback could undo. */
    void requireNone(String command) {
        requireWritable();
        if (state == TransactionState.OPEN) {
            throw invalidState(command + " cannot run inside a transaction");
        } else if (wrote) {
            throw invalidState(command + " cannot follow a change that was sent with it; send it by itself");
        }
        release();
    }

    void read(Consumer<ReadView> body) {
        if (fixed != null) {
            body.accept(fixed);
            return;
        }
        if (state != TransactionState.IDLE) {
            // A query that is read in parts must not see what the transaction changes between them.
            body.accept(current().frozen());
            return;
        }
        try (Snapshot snapshot = database.snapshot()) {
            body.accept(snapshot);
        }
    }

    /** Outside a transaction, a statement that meets a conflict runs again. Returns the result of the run that counts. */
    <T> T write(Cancellation cancellation, Function<Transaction, T> body) {
        requireWritable();
        awaitRoom(cancellation);
        if (state != TransactionState.IDLE) {
            wrote = true;
            return body.apply(current());
        }
        boolean quick = false;
        for (int attempt = 1; ; attempt++) {
            long start = System.nanoTime();
            try (Transaction transaction = database.begin()) {
                T result = body.apply(transaction);
                cancellation.check();
                transaction.commit();
                return result;
            } catch (SiltException e) {
                // One quick run is enough: the others were only held up.
                quick |= System.nanoTime() - start < LONGEST_EXCLUSIVE_WORK.toNanos();
                if (e.code() != ErrorCode.WRITE_CONFLICT || (attempt >= OPTIMISTIC_ATTEMPTS && !quick)) {
                    throw e;
                } else if (attempt >= OPTIMISTIC_ATTEMPTS) {
                    List<T> result = new ArrayList<>();
                    database.write(transaction -> result.add(body.apply(transaction)));
                    return result.getFirst();
                }
            }
        }
    }

    /** For changes of definition, which would conflict with any concurrent write to their table. */
    void writeAlone(Consumer<Transaction> body) {
        requireWritable();
        if (state != TransactionState.IDLE) {
            wrote = true;
            body.accept(current());
        } else {
            database.write(body);
        }
    }

    private Transaction current() {
        if (open == null) {
            open = database.begin();
        }
        return open;
    }

    private void release() {
        if (open != null) {
            open.close();
        }
        open = null;
        wrote = false;
    }

    private void requireWritable() {
        if (settings.isReadOnly()) {
            throw invalidState("the transaction is READ ONLY");
        }
    }

    private void awaitRoom(Cancellation cancellation) {
        long start = System.nanoTime();
        while (!database.awaitDeltaRoom(ROOM_POLL)) {
            cancellation.check();
            if (System.nanoTime() - start > LONGEST_ROOM_WAIT.toNanos()) {
                throw new SiltException(
                        ErrorCode.OVERLOADED, "pending changes fill their memory; try again after a checkpoint");
            }
        }
    }

    private static SiltException invalidState(String message) {
        return new SiltException(ErrorCode.INVALID_TRANSACTION_STATE, message);
    }
}

package dev.silt.sql.statement;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.sql.parse.Statement;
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
    private @Nullable Transaction open;
    private Instant began = Instant.EPOCH;
    private boolean readOnly;
    private boolean failed;
    private @Nullable ReadView fixed;

    public Transactions(Database database) {
        this.database = database;
    }

    /** Whether BEGIN has not yet been followed by COMMIT or ROLLBACK. */
    public boolean isOpen() {
        return open != null || failed;
    }

    /** Rolls back after an error. Until its end, the transaction then refuses every statement, as PostgreSQL's does. */
    public void fail() {
        boolean wasOpen = isOpen();
        rollBack();
        failed = wasOpen;
    }

    public void rollBack() {
        if (open != null) {
            open.close();
        }
        open = null;
        failed = false;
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
            case Statement.Query _, Statement.Describe _, Statement.ShowSetting _, Statement.ChangeSetting _ -> {}
            case Statement.Explain explain -> requireOnlyReadingIfFixed(explain.statement());
            default -> throw invalidState("a lease is a snapshot that only queries can use");
        }
    }

    void begin(boolean onlyReads) {
        if (open != null) {
            throw invalidState("a transaction is already open; transactions do not nest");
        }
        open = database.begin();
        began = Instant.now();
        readOnly = onlyReads;
    }

    /** Returns false if the transaction had failed, and so was rolled back. */
    boolean commit() {
        Transaction transaction = open;
        boolean sound = !failed;
        open = null;
        failed = false;
        if (transaction != null) {
            transaction.commit();
        }
        return sound;
    }

    /** Checks that a statement may run, and gives the time that it sees. */
    Instant admit() {
        if (failed) {
            throw invalidState("the transaction has failed; end it with ROLLBACK");
        }
        return open == null ? Instant.now() : began;
    }

    void requireNone(String command) {
        if (open != null) {
            throw invalidState(command + " cannot run inside a transaction");
        }
    }

    void read(Consumer<ReadView> body) {
        if (fixed != null) {
            body.accept(fixed);
            return;
        }
        if (open != null) {
            body.accept(open);
            return;
        }
        try (Snapshot snapshot = database.snapshot()) {
            body.accept(snapshot);
        }
    }

    /** Outside a transaction, a statement that meets a conflict runs again. Returns the result of the run that counts. */
    <T> T write(Cancellation cancellation, Function<Transaction, T> body) {
        awaitRoom(cancellation);
        if (open != null) {
            return body.apply(writable(open));
        }
        for (int attempt = 1; ; attempt++) {
            long start = System.nanoTime();
            try (Transaction transaction = database.begin()) {
                T result = body.apply(transaction);
                cancellation.check();
                transaction.commit();
                return result;
            } catch (SiltException e) {
                boolean quick = System.nanoTime() - start < LONGEST_EXCLUSIVE_WORK.toNanos();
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
        if (open != null) {
            body.accept(writable(open));
        } else {
            database.write(body);
        }
    }

    private Transaction writable(Transaction transaction) {
        if (readOnly) {
            throw invalidState("the transaction is READ ONLY");
        }
        return transaction;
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

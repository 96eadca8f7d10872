package dev.silt.engine.database;

import dev.silt.engine.buffer.BufferManager;
import dev.silt.engine.buffer.ScanScheduler;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.Table;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tables in one data folder, under snapshot isolation. A commit is on disk before anyone sees it. */
public final class Database implements AutoCloseable {
    private static final long ROOM_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final DatabaseOptions options;
    private final Closeable folderLock;
    private final Store store;
    private final WriteAheadLog log;
    private final Timeline timeline;
    private final Pins pins;
    private final Maintenance maintenance;
    private final DatabaseMetrics metrics;
    private final AtomicLong lastTableId = new AtomicLong();

    private Database(DataFolder folder, DatabaseOptions options, Closeable folderLock) throws IOException {
        this.options = options;
        this.folderLock = folderLock;
        options.files().createDirectories(folder.tables());
        options.files().createDirectories(folder.log());
        BufferManager buffers = new BufferManager(options.cacheBytes(), options.scanPolicy(), options.meters());
        store = new Store(options.files(), folder.tables(), buffers, new ScanScheduler(buffers, options.meters()));
        Recovery recovery = new Recovery(folder, store, options);
        log = recovery.log;
        timeline = recovery.timeline;
        pins = new Pins(timeline, store.space(), options.viewLifetime());
        maintenance = new Maintenance(recovery, store, pins, options);
        metrics = new DatabaseMetrics(timeline, store.space(), pins, options);
        for (Table table : timeline.head().catalog().tables()) {
            lastTableId.accumulateAndGet(table.id(), Math::max);
        }
    }

    /** Opens a data folder, creating it if it is missing, and recovers every acknowledged commit. */
    public static Database open(Path directory, DatabaseOptions options) {
        FileSystem files = options.files();
        DataFolder folder = new DataFolder(directory);
        try {
            files.createDirectories(directory);
            if (files.exists(folder.manifest())) {
                FileFormat.MANIFEST.checkHeader(files, folder.manifest());
            }
            Closeable lock = folder.lock(files);
            try {
                return new Database(folder, options, lock);
            } catch (IOException | RuntimeException failure) {
                lock.close();
                throw failure;
            }
        } catch (IOException cause) {
            throw FileFormat.failed("open the data folder " + directory, cause);
        }
    }

    public DatabaseOptions options() {
        return options;
    }

    public Snapshot snapshot() {
        return snapshot(true);
    }

    /** The latest snapshot as the files of a data folder, for a backup. It may take any time. */
    public FolderImage image() {
        return new FolderImage(snapshot(false));
    }

    public Transaction begin() {
        return begin(timeline::pinPublished);
    }

    /** Runs and commits a transaction while no other can commit, so that it cannot conflict. Keep it short. */
    public void write(Consumer<Transaction> body) {
        timeline.publish(timeline.locked(() -> {
            try (Transaction transaction = begin(timeline::pinHead)) {
                body.accept(transaction);
                return append(transaction.changes());
            }
        }));
    }

    /** Waits while pending changes are over their budget. Returns whether there is room. */
    public boolean awaitDeltaRoom(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (maintenance.deltaBytes() >= options.deltaBytes()) {
            if (System.nanoTime() - deadline >= 0 || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(ROOM_POLL_NANOS);
        }
        return true;
    }

    /** Why no more commits are taken, if none are. Reads go on. */
    public @Nullable SiltException writeFailure() {
        return log.failure();
    }

    public Maintenance maintenance() {
        return maintenance;
    }

    @Override
    public void close() {
        maintenance.close();
        timeline.locked(() -> {
            try (folderLock) {
                log.close();
            } catch (IOException cause) {
                throw FileFormat.failed("close the log", cause);
            }
            return this;
        });
    }

    void commit(Commit commit, Transaction.Base base, Pin pin) {
        if (commit.isEmpty()) {
            return;
        }
        try {
            timeline.publish(timeline.locked(() -> {
                pin.checkValid();
                return append(base.backlog().rebase(commit, base.catalog()));
            }));
        } catch (SiltException failure) {
            if (failure.code() == ErrorCode.WRITE_CONFLICT) {
                metrics.conflicts.increment();
                // The winner may still be waiting for its sync. A retry must see it, or it would lose again.
                timeline.publish(timeline.head());
            }
            throw failure;
        }
    }

    void forget(Backlog backlog) {
        timeline.forget(backlog);
    }

    Store store() {
        return store;
    }

    long nextTableId() {
        return lastTableId.incrementAndGet();
    }

    private Snapshot snapshot(boolean timed) {
        Version version = timeline.pinPublished();
        return new Snapshot(version.catalog(), pins.grant(version, timed));
    }

    private Transaction begin(Supplier<Version> pinning) {
        Backlog backlog = timeline.follow();
        try {
            Version pinned = pinning.get();
            backlog.startAt(pinned.history());
            return new Transaction(this, new Transaction.Base(pinned.catalog(), backlog), pins.grant(pinned, true));
        } catch (RuntimeException | Error unexpected) {
            timeline.forget(backlog);
            throw unexpected;
        }
    }

    private Version append(Commit commit) {
        try {
            Version version = timeline.append(commit);
            if (!commit.isEmpty()) {
                metrics.commits.increment();
            }
            return version;
        } catch (SiltException failure) {
            if (failure.code() == ErrorCode.DISK_FULL) {
                store.space().noteRefusal();
            }
            throw failure;
        }
    }
}

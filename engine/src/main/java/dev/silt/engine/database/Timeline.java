package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.catalog.CommitFormat;
import dev.silt.engine.catalog.TableChange;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.DiskSpace;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * The order of versions. Writers extend the <em>head</em> one at a time, and then wait for the log outside the lock, so
 * that they share syncs. Readers see the <em>published</em> version, which is always durable, and take no lock.
 */
final class Timeline {
    static final long NO_TABLE = -1;

    private static final long MIN_BACKLOG_BYTES = 1 << 20;
    private static final long MAX_WRITE_LAYER_BYTES = 32L << 20;
    private static final int STEPS_PER_WRITE_LAYER = 8;
    private static final int DRAINED_PER_ADDED = 3;

    // Fair, so that constant ingest starves neither SQL nor the checkpointer.
    private final ReentrantLock commitLock = new ReentrantLock(true);
    private final WriteAheadLog log;
    private final int writeLayerEntries;
    private final DiskSpace space;
    private final long backlogBytes;
    private final DurableFiles durableFiles = new DurableFiles();
    private final Set<Backlog> backlogs = ConcurrentHashMap.newKeySet();

    private volatile Version head;
    private volatile Version published;
    private History oldest;
    private long frozenTable = NO_TABLE;

    Timeline(Catalog catalog, long commitNumber, WriteAheadLog log, DiskSpace space, DatabaseOptions options) {
        this.log = log;
        this.space = space;
        writeLayerEntries = options.writeLayerEntries();
        backlogBytes = Math.max(MIN_BACKLOG_BYTES, options.deltaBytes() / 4);
        head = new Version(0, commitNumber, catalog, new FileEpoch(catalog), new History(0));
        published = head;
        oldest = head.history();
    }

    /**
     * Makes room in the write layers that a commit has filled. A layer that grew during a rewrite shrinks over many
     * commits, so that none of them waits for all of it.
     */
    static Catalog propagateFull(Catalog catalog, Commit commit, int maxEntries, long exemptTable) {
        Catalog result = catalog;
        for (TableChange change : commit.tables()) {
            Table table = catalog.find(change.tableId());
            if (table == null || table.id() == exemptTable || !(change instanceof TableChange.Write write)) {
                continue;
            }
            if (table.rows().write().retainedBytes() >= MAX_WRITE_LAYER_BYTES) {
                result = result.with(table.withEachPart(LayeredRows::withWritePropagated));
            } else if (table.parts().stream().anyMatch(rows -> rows.write().entryCount() >= maxEntries)) {
                int added = write.deltas().stream()
                        .mapToInt(DeltaTree::entryCount)
                        .max()
                        .orElse(0);
                int step = Math.max(Math.ceilDiv(maxEntries, STEPS_PER_WRITE_LAYER), DRAINED_PER_ADDED * added);
                result = result.with(table.withEachPart(rows -> rows.withWriteReducedTo(
                        Math.max(maxEntries / 4 * 3, rows.write().entryCount() - step))));
            }
        }
        return result;
    }

    Version head() {
        return head;
    }

    /** The published version, with a pin on its files that the caller must give up. */
    Version pinPublished() {
        while (true) {
            Version version = published;
            if (version.epoch().tryPin()) {
                return version;
            }
        }
    }

    /** Like {@link #pinPublished}, under the lock. */
    Version pinHead() {
        if (!head.epoch().tryPin()) {
            throw new IllegalStateException("the head's files were released");
        }
        return head;
    }

    <T> T locked(Supplier<T> action) {
        commitLock.lock();
        try {
            return action.get();
        } finally {
            commitLock.unlock();
        }
    }

    void ifUnlocked(Runnable action) {
        if (commitLock.tryLock()) {
            try {
                action.run();
            } finally {
                commitLock.unlock();
            }
        }
    }

    /** Under the lock: logs a commit whose positions refer to the head, and makes it the head. */
    Version append(Commit commit) {
        Version last = head;
        if (commit.isEmpty()) {
            return last;
        }
        ByteSink payload = new ByteSink(commit.deltaBytes() + 1024);
        try {
            CommitFormat.write(payload, commit);
        } catch (IOException cause) {
            throw FileFormat.failed("encode a commit", cause);
        }
        // Applying a commit leaves its values in the shared trees, so retries on a full disk must fail before that.
        log.checkWritable(payload);
        if (commit.hasEntries()) {
            space.require(payload.size());
        }
        Catalog catalog = propagateFull(last.catalog().after(commit), commit, writeLayerEntries, frozenTable);
        log.append(payload);
        try {
            durableFiles.keep(commit.files());
            boolean newFiles = commit.tables().stream().anyMatch(TableChange::isStructural);
            FileEpoch epoch = newFiles ? last.epoch().succeededBy(catalog) : last.epoch();
            History history = last.history().append(commit);
            backlogs.forEach(backlog -> backlog.limit(history, backlogBytes));
            cutHistory();
            head = new Version(last.sequence() + 1, last.commitNumber() + 1, catalog, epoch, history);
        } catch (RuntimeException | Error unexpected) {
            // The log is ahead of the head, so the positions of any later record would be wrong.
            throw log.fail(unexpected);
        }
        return head;
    }

    /**
     * Keeps commits for a transaction, until it is {@linkplain #forget forgotten}. Its version must be chosen after this
     * call, since the commits that follow an older one may be gone.
     */
    Backlog follow() {
        Backlog backlog = new Backlog();
        backlogs.add(backlog);
        return backlog;
    }

    void forget(Backlog backlog) {
        backlogs.remove(backlog);
        ifUnlocked(this::cutHistory);
    }

    /** Under the lock: replaces the head by a catalog with the same rows at the same positions. */
    Version rearrange(Catalog catalog, boolean newFiles) {
        Version last = head;
        FileEpoch epoch = newFiles ? last.epoch().succeededBy(catalog) : last.epoch();
        head = new Version(last.sequence() + 1, last.commitNumber(), catalog, epoch, last.history());
        return head;
    }

    /** Waits until a version is durable, and shows it to readers unless they already see a later one. */
    void publish(Version version) {
        log.awaitDurable(version.commitNumber());
        synchronized (this) {
            Version old = published;
            if (version.sequence() > old.sequence()) {
                published = version;
                FileEpoch epoch = old.epoch();
                while (epoch != version.epoch()) {
                    epoch = epoch.retire();
                }
            }
        }
        ifUnlocked(this::cutHistory);
    }

    /** Under the lock: keeps a table's read layer as it is while it is rewritten. Its write layer grows instead. */
    void freeze(long tableId) {
        frozenTable = tableId;
    }

    void thaw() {
        frozenTable = NO_TABLE;
    }

    DurableFiles durableFiles() {
        return durableFiles;
    }

    private void cutHistory() {
        // Read first: a transaction that the loop misses begins at this version or a later one.
        History needed = published.history();
        for (Backlog backlog : backlogs) {
            History start = backlog.history();
            if (start == null) {
                return;
            }
            needed = start.isBefore(needed) ? start : needed;
        }
        oldest.cutBefore(needed);
        oldest = needed;
    }
}

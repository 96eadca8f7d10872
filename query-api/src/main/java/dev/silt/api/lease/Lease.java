package dev.silt.api.lease;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.table.Table;
import dev.silt.sql.catalog.TableNames;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** One snapshot, held until the lease ends and its last reader has left. */
public final class Lease {
    /** The snapshot may be read until this is closed. */
    public final class Reader implements AutoCloseable {
        private final Runnable interrupt;

        private Reader(Runnable interrupt) {
            this.interrupt = interrupt;
        }

        public ReadView view() {
            return snapshot;
        }

        public List<String> tableNames() {
            return snapshot.tables().stream()
                    .map(table -> table.schema().name())
                    .filter(Lease::isUsers)
                    .toList();
        }

        /** Refuses Silt's own tables, some of which need a higher role than a lease does. */
        public Table table(String name) {
            if (!isUsers(name)) {
                throw new SiltException(ErrorCode.UNKNOWN_TABLE, "\"%s\" is not a user's table".formatted(name));
            }
            return snapshot.table(name);
        }

        /** The snapshot, in which one table has only the rows of the groups from {@code first} to {@code last}. */
        public ReadView view(String tableName, int first, int last) {
            Table table = table(tableName);
            int groups = rowGroups(table);
            if (first > last || last >= groups) {
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "at this lease, table \"%s\" has the row groups 0-%d, and not %d-%d"
                                .formatted(tableName, groups - 1, first, last));
            }
            if (last - first + 1 == groups) {
                return snapshot;
            }
            Table sliced = slicedTables.computeIfAbsent(table.id(), _ -> table.withChangesSliced());
            return snapshot.with(sliced.withOnlySegments(first, last + 1));
        }

        @Override
        public void close() {
            leave(this);
        }
    }

    private final String id;
    private final Duration lifetime;
    private final Snapshot snapshot;
    private final Map<Long, Table> slicedTables = new ConcurrentHashMap<>();
    private final Set<Reader> readers = new HashSet<>();
    private long renewedAtNanos;
    private boolean ended;

    Lease(String id, Duration lifetime, Snapshot snapshot, long nowNanos) {
        this.id = id;
        this.lifetime = lifetime;
        this.snapshot = snapshot;
        renewedAtNanos = nowNanos;
    }

    /** How many parts a table can be read in. A table without stored rows has one, for its pending inserts. */
    public static int rowGroups(Table table) {
        return table.rows().segments().size();
    }

    public String id() {
        return id;
    }

    public Duration lifetime() {
        return lifetime;
    }

    /** The interrupt is run if the lease ends while the reader is open, and must make it leave soon. */
    public synchronized Reader read(Runnable interrupt) {
        if (ended) {
            throw unknown();
        }
        Reader reader = new Reader(interrupt);
        readers.add(reader);
        return reader;
    }

    static SiltException unknown() {
        return new SiltException(
                ErrorCode.NOT_FOUND, "there is no such lease: it expired or was released, or the server restarted");
    }

    synchronized void renew(long nowNanos) {
        renewedAtNanos = nowNanos;
    }

    synchronized boolean isOverdue(long nowNanos) {
        return nowNanos - renewedAtNanos > lifetime.toNanos();
    }

    /** Interrupts under the lock, so that a reader who has left is never hit at its next job. */
    synchronized void end() {
        ended = true;
        List.copyOf(readers).forEach(reader -> reader.interrupt.run());
        closeIfUnused();
    }

    private synchronized void leave(Reader reader) {
        readers.remove(reader);
        closeIfUnused();
    }

    private void closeIfUnused() {
        if (ended && readers.isEmpty()) {
            snapshot.close();
        }
    }

    private static boolean isUsers(String table) {
        return TableNames.schema(table).equals(TableNames.USER_SCHEMA);
    }
}

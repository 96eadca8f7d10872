package dev.silt.sql.statement;

import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.spi.Identity;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The running and the most recent scripts, for {@code system.queries}. */
public final class QueryLog {
    private static final int KEPT = 1000;
    private static final int MAX_TEXT_LENGTH = 4000;
    private static final List<ResultColumn> COLUMNS = Stream.of(
                    CatalogTables.columns(DataType.BIGINT, "id"),
                    CatalogTables.columns(DataType.VARCHAR, "user_name", "state", "sql"),
                    CatalogTables.columns(DataType.TIMESTAMPTZ, "started_at"),
                    CatalogTables.columns(DataType.DOUBLE, "elapsed_ms"),
                    CatalogTables.columns(DataType.BIGINT, "rows_returned", "rows_scanned", "rows_changed"),
                    CatalogTables.columns(DataType.VARCHAR, "error"))
            .flatMap(List::stream)
            .toList();

    /** A script that has started. */
    public record Entry(long id, String user, String text, Instant started, long startNanos) {
        private List<@Nullable Object> row(String state, @Nullable Run run, @Nullable String error) {
            double elapsed = Math.round((System.nanoTime() - startNanos) / 1000.0) / 1000.0;
            return run == null
                    ? CatalogTables.row(id, user, state, text, started, elapsed, null, null, null, error)
                    : CatalogTables.row(
                            id,
                            user,
                            state,
                            text,
                            started,
                            elapsed,
                            run.rowsReturned,
                            run.rowsScanned,
                            run.rowsChanged,
                            error);
        }
    }

    private record Finished(String user, List<@Nullable Object> row) {}

    private final Set<Entry> running = new LinkedHashSet<>();
    private final Deque<Finished> finished = new ArrayDeque<>();
    private long lastId;

    public SystemTable table() {
        return new SystemTable("system.queries", COLUMNS, this::rows);
    }

    public synchronized Entry start(Identity identity, String script) {
        String text = script.length() > MAX_TEXT_LENGTH ? script.substring(0, MAX_TEXT_LENGTH) + "…" : script;
        Entry entry = new Entry(++lastId, identity.name(), text, Instant.now(), System.nanoTime());
        running.add(entry);
        return entry;
    }

    public synchronized void finish(Entry entry, Run run, @Nullable String error) {
        running.remove(entry);
        finished.addLast(new Finished(entry.user, entry.row(error == null ? "finished" : "failed", run, error)));
        if (finished.size() > KEPT) {
            finished.removeFirst();
        }
    }

    public synchronized void forget(Entry entry) {
        running.remove(entry);
    }

    private synchronized List<List<@Nullable Object>> rows(Identity reader) {
        return Conditions.concat(
                finished.stream()
                        .filter(done -> reader.oversees(done.user))
                        .map(Finished::row)
                        .toList(),
                running.stream()
                        .filter(entry -> reader.oversees(entry.user))
                        .map(entry -> entry.row("running", null, null))
                        .toList());
    }
}

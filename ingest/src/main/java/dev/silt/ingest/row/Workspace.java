package dev.silt.ingest.row;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.ingest.definition.DecodingOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The rows decoded so far, table by table. Most records need nothing else, and so are decoded while the previous
 * commit runs. One that must read or alter a table asks to {@link #settle}, which only works inside a commit.
 */
public final class Workspace {
    /** What a workspace needs of the database. */
    public interface Host {
        @Nullable
        TableSchema findSchema(String table);

        /** Applies the rows, and returns the transaction that holds them. */
        Transaction apply(List<PendingRows> rows);

        /** Empties a settled table, on behalf of a record. */
        void truncate(String table, int record);
    }

    /** Thrown once a table has been altered for a record, whose readers are thereby out of date. */
    public static final class DecodeAgain extends RuntimeException {
        DecodeAgain() {
            super(null, null, false, false);
        }
    }

    private final DecodingOptions options;
    private final Host host;
    private final Map<String, TableWriter> cached = new HashMap<>();
    private final Map<String, TableWriter> current = new HashMap<>();
    private final Set<TableWriter> writers = new LinkedHashSet<>();
    private @Nullable TableWriter latest;
    private int record;

    public Workspace(DecodingOptions options, Host host) {
        this.options = options;
        this.host = host;
    }

    public void beginRecord(int number) {
        record = number;
    }

    int record() {
        return record;
    }

    /** Takes back the current record's rows. A record writes to one table. */
    public void dropRecord() {
        if (latest != null) {
            latest.dropRecord(record);
        }
    }

    public @Nullable TableWriter find(String table) {
        TableWriter writer = current.get(table);
        if (writer == null) {
            writer = bind(table);
        }
        latest = writer;
        return writer;
    }

    /** The schemas that records have been read against. */
    public List<TableSchema> schemas() {
        return writers.stream().map(TableWriter::schema).toList();
    }

    /** Hands over the rows, and looks at the schemas afresh from now on. */
    public List<PendingRows> finish() {
        List<PendingRows> rows = takeRows();
        current.clear();
        writers.clear();
        latest = null;
        return rows;
    }

    /** Drops the current record's rows, applies all earlier ones, and returns the transaction. */
    public Transaction settle() {
        dropRecord();
        return host.apply(takeRows());
    }

    void truncate(String table) {
        settle();
        host.truncate(table, record);
    }

    /** To be thrown after altering a settled table. */
    DecodeAgain decodeAgain() {
        finish();
        return new DecodeAgain();
    }

    private @Nullable TableWriter bind(String table) {
        Tables.requireUserTable(table);
        String name = Names.fold(table);
        TableWriter writer = cached.get(name);
        if (writer == null || !writers.contains(writer)) {
            TableSchema schema = host.findSchema(table);
            if (schema == null) {
                cached.remove(name);
                return null;
            }
            if (writer == null || !writer.schema().equals(schema)) {
                writer = new TableWriter(schema, options);
                cached.put(name, writer);
            }
            writers.add(writer);
        }
        current.put(table, writer);
        return writer;
    }

    private List<PendingRows> takeRows() {
        List<PendingRows> taken = new ArrayList<>();
        for (TableWriter writer : writers) {
            PendingRows rows = writer.takeRows();
            if (rows != null) {
                taken.add(rows);
            }
        }
        return taken;
    }
}

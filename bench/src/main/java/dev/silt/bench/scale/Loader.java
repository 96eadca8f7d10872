package dev.silt.bench.scale;

import dev.silt.bench.peer.DuckDb;
import dev.silt.bench.tpch.Relation;
import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.LoopbackPorts;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.duckdb.DuckDBAppender;

/** Generates each row once, and hands it to both systems' bulk loaders, each on a thread, with no text in between. */
final class Loader {
    private static final int BATCH_ROWS = 16_384;
    private static final int BATCHES_AHEAD = 4;

    private Loader() {}

    static void load(double scale, Path siltFolder, Path duckDbFile, int threads)
            throws IOException, InterruptedException {
        try (Node node = Node.start(NodeSettings.local(siltFolder, "127.0.0.1:" + LoopbackPorts.free())
                        .withAutoCheckpoint(false));
                DuckDb duckDb = new DuckDb(duckDbFile, threads, false);
                SiltClient silt = new SiltClient(node.uri())) {
            for (Relation relation : Relation.values()) {
                silt.rows("CREATE TABLE %s (%s, PRIMARY KEY (%s))"
                        .formatted(relation, relation.definitions(), relation.key()));
                duckDb.query("CREATE TABLE %s (%s)".formatted(relation, relation.definitions()));
                load(relation.generator(), scale, node.database(), duckDb);
            }
            silt.rows("CHECKPOINT");
            duckDb.query("CHECKPOINT");
        } catch (ExecutionException failure) {
            throw new IOException(failure);
        }
    }

    private static <E extends TpchEntity> void load(TpchTable<E> table, double scale, Database database, DuckDb duckDb)
            throws ExecutionException, InterruptedException {
        try (Transaction transaction = database.begin();
                ExecutorService siltThread = Executors.newSingleThreadExecutor();
                ExecutorService duckDbThread = Executors.newSingleThreadExecutor()) {
            TableSchema schema = transaction.table(table.getTableName()).schema();
            BulkLoad load = transaction.load(table.getTableName());
            // An appender belongs to the thread that made it.
            DuckDBAppender appender = duckDbThread
                    .submit(() -> duckDb.appender(table.getTableName()))
                    .get();
            Deque<Future<?>> running = new ArrayDeque<>();
            for (Iterator<E> rows = table.createGenerator(scale, 1, 1).iterator(); rows.hasNext(); ) {
                List<E> some = new ArrayList<>();
                while (rows.hasNext() && some.size() < BATCH_ROWS) {
                    some.add(rows.next());
                }
                running.add(siltThread.submit(() -> load.add(batchOf(schema, table.getColumns(), some))));
                running.add(duckDbThread.submit(() -> append(appender, table.getColumns(), some)));
                while (running.size() > (rows.hasNext() ? 2 * BATCHES_AHEAD : 0)) {
                    running.remove().get();
                }
            }
            duckDbThread.submit(() -> finish(appender)).get();
            load.finish();
            transaction.commit();
        }
    }

    private static <E extends TpchEntity> ChangeBatch batchOf(
            TableSchema schema, List<TpchColumn<E>> columns, List<E> rows) {
        ChangeBatch batch = new ChangeBatch(schema);
        for (E row : rows) {
            for (int slot = 0; slot < columns.size(); slot++) {
                if (batch.vector(slot) instanceof BytesVector text) {
                    text.append(columns.get(slot).getString(row));
                } else {
                    ((Int64Vector) batch.vector(slot)).append(number(columns.get(slot), row));
                }
            }
            batch.endRow(ChangeKind.INSERT);
        }
        return batch;
    }

    private static <E extends TpchEntity> DuckDBAppender append(
            DuckDBAppender appender, List<TpchColumn<E>> columns, List<E> rows) throws SQLException {
        for (E row : rows) {
            appender.beginRow();
            for (TpchColumn<E> column : columns) {
                switch (column.getType().getBase()) {
                    case IDENTIFIER -> appender.append(number(column, row));
                    case INTEGER -> appender.append((int) number(column, row));
                    case DATE -> appender.appendEpochDays((int) number(column, row));
                    case DOUBLE -> appender.appendDecimal(number(column, row));
                    case VARCHAR -> appender.append(column.getString(row));
                }
            }
            appender.endRow();
        }
        return appender;
    }

    private static long finish(DuckDBAppender appender) throws SQLException {
        try (appender) {
            return appender.flush();
        }
    }

    /** Dates are days, and decimals are hundredths. */
    private static <E extends TpchEntity> long number(TpchColumn<E> column, E row) {
        return switch (column.getType().getBase()) {
            case IDENTIFIER -> column.getIdentifier(row);
            case INTEGER -> column.getInteger(row);
            case DATE -> column.getDate(row);
            case DOUBLE -> Math.round(column.getDouble(row) * 100);
            case VARCHAR -> throw new IllegalArgumentException(column.getColumnName() + " is text");
        };
    }
}

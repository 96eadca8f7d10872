package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.checkpointer.CheckpointPolicy;
import dev.silt.checkpointer.Checkpointer;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.engine.spill.SpillArea;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import dev.silt.sql.spi.CheckpointCommand;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** A database with tiny row groups and a session on it, as tests use them. */
final class TestDatabase implements AutoCloseable {
    /** A result, with values as {@link Values} boxes them and as PostgreSQL prints them. */
    record Result(List<ResultColumn> columns, List<List<Object>> rows, List<String> lines, ScriptResult summary) {}

    final RecordedSources sources = new RecordedSources();

    private final Path folder;
    private final DatabaseOptions options;
    private final QueryExecutor executor = new QueryExecutor(2, 1L << 30);
    private Database database;
    private Checkpointer checkpointer;
    private SqlEngine engine;
    private Session session;

    TestDatabase(Path folder, int rowGroupRows) {
        this.folder = folder;
        this.options = DatabaseOptions.defaults().withRowGroupRows(rowGroupRows);
        open();
    }

    Database database() {
        return database;
    }

    SqlEngine engine() {
        return engine;
    }

    /** Runs a script with every operator made to spill beyond a limit, and checks that nothing stays. */
    Result runSpilling(String script, long operatorBytes) {
        Path spillFolder = folder.resolve("spill");
        try (QueryExecutor spilling =
                        new QueryExecutor(2, 1L << 30, SpillArea.open(options.files(), spillFolder, operatorBytes));
                Session other = new SqlEngine(database, spilling, _ -> {}, sources, List.of()).openSession()) {
            Result result = run(other, script);
            assertThat(spilling.reservedBytes()).isZero();
            assertThat(spillFolder).isEmptyDirectory();
            return result;
        }
    }

    Result run(String script, Object... parameters) {
        return run(session, script, parameters);
    }

    static Result run(Session session, String script, Object... parameters) {
        List<ResultColumn> header = new ArrayList<>();
        List<List<Object>> rows = new ArrayList<>();
        List<String> lines = new ArrayList<>();
        ScriptResult summary =
                session.execute(script, Arrays.asList(parameters), Duration.ofSeconds(60), new ResultConsumer() {
                    @Override
                    public void columns(List<ResultColumn> columns) {
                        header.addAll(columns);
                    }

                    @Override
                    public void rows(Batch batch) {
                        for (int index = 0; index < batch.selection().count(); index++) {
                            int row = batch.selection().rows()[index];
                            List<Object> values = new ArrayList<>();
                            StringJoiner line = new StringJoiner("|");
                            for (int column = 0; column < header.size(); column++) {
                                DataType type = header.get(column).type();
                                values.add(Values.read(type, batch.column(column), row));
                                line.add(
                                        values.getLast() == null
                                                ? "NULL"
                                                : new ValueFormatter(
                                                                type, ValueFormatter.Style.POSTGRES, session.timeZone())
                                                        .toString(batch.column(column), row));
                            }
                            rows.add(values);
                            lines.add(line.toString());
                        }
                    }
                });
        return new Result(header, rows, lines, summary);
    }

    List<String> lines(String script, Object... parameters) {
        return run(script, parameters).lines();
    }

    /** Runs a script with the named optimizations off. */
    Result runWithout(String optimizations, String script) {
        run("SET disabled_optimizations = '" + optimizations + "'");
        try {
            return run(script);
        } finally {
            run("RESET disabled_optimizations");
        }
    }

    void restart() {
        closeDatabase();
        open();
    }

    @Override
    public void close() {
        closeDatabase();
        executor.close();
    }

    private void open() {
        database = Database.open(folder, options);
        checkpointer = new Checkpointer(database, CheckpointPolicy.defaults());
        CheckpointCommand checkpoints = table -> {
            if (table == null) {
                checkpointer.checkpoint();
            } else {
                checkpointer.checkpoint(table);
            }
        };
        engine = new SqlEngine(database, executor, checkpoints, sources, List.of());
        session = engine.openSession();
    }

    private void closeDatabase() {
        session.close();
        checkpointer.close();
        database.close();
    }
}

package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.schema.Column;
import dev.silt.engine.simulation.Schedule;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Transactions, DDL, loads and checkpoints under a {@link Schedule} of faults. After each, the tables must equal the
 * model at the offset that was committed with them, and that offset must be no older than the last acknowledged one.
 */
class CrashTest {
    @Test
    void everyAcknowledgedCommitSurvivesWithItsOffset() {
        Schedule.runMany(200, seed -> new Tables(new Workload(seed, 60)));
    }

    @ParameterizedTest
    @ValueSource(strings = {".log", ".rows", ".delta", "manifest.draft", "next.draft", "/tables", "/log", "/data"})
    void aMissingSyncIsCaught(String suffix) {
        assertThat(Schedule.catches(
                        path -> path.toString().endsWith(suffix), seed -> new Tables(new Workload(seed, 60))))
                .isTrue();
    }

    /** The table {@code t}, and perhaps an {@code old} one that it has replaced. */
    private static final class Tables extends Schedule {
        private final Workload workload;
        /** The tables after each commit, by offset; the last may not have been acknowledged. */
        private final List<Map<String, ModelTable>> states = new ArrayList<>(List.of(Map.of()));

        private int acknowledged;

        Tables(Workload workload) {
            super(workload.random);
            this.workload = workload;
        }

        @Override
        protected DatabaseOptions options() {
            // With the smaller budget for pending changes, most transactions write row groups of their own.
            return Scenario.tinyOptions(disk, random, 16);
        }

        @Override
        protected void recovered(Database database) {
            try (Snapshot snapshot = database.snapshot()) {
                int offset = Integer.parseInt(snapshot.properties("offsets").getOrDefault("t", "0"));
                assertThat(offset).isBetween(acknowledged, states.size() - 1);
                acknowledged = offset;
                states.subList(offset + 1, states.size()).clear();
                assertThat(snapshot.tables())
                        .map(table -> table.schema().name())
                        .containsExactlyElementsOf(states.getLast().keySet());
                for (ModelTable model : states.getLast().values()) {
                    List<Column> columns = model.schema.columns();
                    Table table = snapshot.table(model.schema.name());
                    assertThat(TableChecks.rows(table, columns, List.of(), true))
                            .isEqualTo(model.sorted(columns));
                    // Filters and lookups take longer than all the rest.
                    if (random.nextInt(16) == 0) {
                        TableChecks.assertMatches(snapshot, model, workload);
                    }
                }
            }
        }

        @Override
        protected void step(Database database) {
            switch (acknowledged == 0 ? -1 : random.nextInt(8)) {
                case 0 -> Scenario.rewrite(database, random, () -> commit(database));
                case 1 -> database.maintenance().persist();
                case 2, 3 -> transact(database);
                default -> commit(database);
            }
        }

        /** The failed commit must have left no trace, and reads must go on. */
        @Override
        protected void stepFailed(Database database) {
            states.subList(acknowledged + 1, states.size()).clear();
            if (random.nextInt(4) == 0) {
                recovered(database);
            }
        }

        private void commit(Database database) {
            database.write(transaction -> {
                Map<String, ModelTable> next = copyOfState();
                change(transaction, next);
                end(transaction, next);
            });
            acknowledged = states.size() - 1;
        }

        /** Several statements, with checkpoints and another transaction's commit between them. */
        private void transact(Database database) {
            try (Transaction transaction = database.begin()) {
                Map<String, ModelTable> next = copyOfState();
                for (int statements = 1 + random.nextInt(3); statements > 0; statements--) {
                    change(transaction, next);
                    switch (random.nextInt(6)) {
                        case 0 -> Scenario.rewrite(database, random, () -> {});
                        case 1 -> database.maintenance().persist();
                        case 2 -> database.write(other -> other.putProperty("other", "key", "value"));
                        default -> {}
                    }
                }
                if (random.nextInt(5) > 0) {
                    end(transaction, next);
                    transaction.commit();
                    acknowledged = states.size() - 1;
                }
            }
        }

        private Map<String, ModelTable> copyOfState() {
            Map<String, ModelTable> copy = new TreeMap<>(states.getLast());
            copy.replaceAll((_, table) -> table.copy());
            return copy;
        }

        private void end(Transaction transaction, Map<String, ModelTable> next) {
            transaction.putProperty("offsets", "t", Integer.toString(states.size()));
            states.add(next);
        }

        private void change(Transaction transaction, Map<String, ModelTable> tables) {
            switch (tables.isEmpty() ? 0 : random.nextInt(25)) {
                case 0 -> replaceTable(transaction, tables);
                case 1 -> changeLastColumn(transaction, tables.get("t"));
                default -> Scenario.statement(transaction, tables.get("t"), workload, 20);
            }
            ModelTable old = tables.get("old");
            if (old != null && random.nextBoolean()) {
                Workload.apply(transaction, old, workload.changes(old.schema, 5));
            }
        }

        private void replaceTable(Transaction transaction, Map<String, ModelTable> tables) {
            if (tables.remove("old") != null) {
                transaction.dropTable("old");
            }
            ModelTable replaced = tables.remove("t");
            if (replaced != null) {
                replaced.schema = replaced.schema.withName("old");
                transaction.alterTable("t", replaced.schema);
                tables.put("old", replaced);
            }
            ModelTable fresh = new ModelTable(workload.schema("t"));
            transaction.createTable(fresh.schema);
            Scenario.load(transaction, fresh, workload, 40);
            tables.put("t", fresh);
        }

        /** Turns integers into decimals, which rewrites the table; or else renames the column. */
        private void changeLastColumn(Transaction transaction, ModelTable model) {
            Column column = model.schema.columns().getLast();
            if (!column.type().equals(DataType.BIGINT)) {
                model.schema = model.schema.withColumnChanged(column.withName(column.name() + "r"));
                transaction.alterTable("t", model.schema);
                return;
            }
            DataType wide = DataType.decimal(30, 2);
            transaction.changeColumnType(
                    "t",
                    column,
                    wide,
                    longs -> Values.vectorOf(
                            wide,
                            IntStream.range(0, longs.size())
                                    .mapToObj(row -> widen(Values.read(DataType.BIGINT, longs, row)))
                                    .toArray()));
            model.schema = transaction.table("t").schema();
            model.rows.replaceAll((_, old) -> {
                Map<Integer, Object> row = new HashMap<>(old);
                row.put(column.id(), widen(old.get(column.id())));
                return row;
            });
        }

        private static Object widen(Object value) {
            return value == null ? null : BigDecimal.valueOf((Long) value).setScale(2);
        }
    }
}

package dev.silt.engine.execution;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.database.Snapshot;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.PlanText;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.spill.SpillArea;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs plans on the sample tables, which are made once for all tests, and compares the rows with the model's. */
final class ExecutionFixture implements BeforeAllCallback {
    private static final class Resources implements AutoCloseable {
        final Path directory = temporaryDirectory();
        final SampleTables tables = new SampleTables(directory);
        final QueryExecutor executor = new QueryExecutor(4, 1L << 30);
        final SpillArea spillArea = SpillArea.open(new LocalFileSystem(false), directory.resolve("spill"), 128 << 10);
        final QueryExecutor spilling = new QueryExecutor(4, 1L << 30, spillArea);

        @Override
        public void close() throws IOException {
            executor.close();
            spilling.close();
            tables.close();
            try (Stream<Path> paths = Files.walk(directory)) {
                for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(path);
                }
            }
        }

        private static Path temporaryDirectory() {
            try {
                return Files.createTempDirectory("silt-execution");
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    private Resources resources;

    @Override
    public void beforeAll(ExtensionContext context) {
        resources = context.getRoot()
                .getStore(ExtensionContext.Namespace.create(ExecutionFixture.class))
                .computeIfAbsent(Resources.class, _ -> new Resources(), Resources.class);
    }

    QueryProfile execute(PlanNode plan, QueryOptions options, Consumer<Batch> consumer) {
        return execute(resources.executor, plan, options, consumer);
    }

    QueryProfile execute(QueryExecutor executor, PlanNode plan, QueryOptions options, Consumer<Batch> consumer) {
        try (Snapshot snapshot = resources.tables.database.snapshot()) {
            return executor.execute(plan, snapshot, options, consumer);
        } finally {
            if (executor == resources.executor || executor == resources.spilling) {
                assertThat(executor.reservedBytes()).isZero();
                assertThat(resources.directory.resolve("spill")).isEmptyDirectory();
            }
        }
    }

    QueryProfile profile(PlanNode plan, Technique... disabled) {
        return execute(plan, QueryOptions.defaults().withProfiling(true).withDisabled(Set.of(disabled)), _ -> {});
    }

    List<List<Object>> run(PlanNode plan) {
        return run(plan, QueryOptions.defaults());
    }

    List<List<Object>> run(PlanNode plan, QueryOptions options) {
        return run(resources.executor, plan, options);
    }

    List<List<Object>> run(QueryExecutor executor, PlanNode plan, QueryOptions options) {
        List<DataType> types = plan.types();
        List<List<Object>> rows = new ArrayList<>();
        execute(executor, plan, options, batch -> {
            for (int i = 0; i < batch.selection().count(); i++) {
                List<Object> row = new ArrayList<>(types.size());
                for (int column = 0; column < types.size(); column++) {
                    row.add(Values.read(
                            types.get(column),
                            batch.column(column),
                            batch.selection().rows()[i]));
                }
                rows.add(row);
            }
        });
        return rows;
    }

    /** Compares the rows in any order, with all techniques on, with a random half off, and with spilling forced. Returns their number. */
    int check(PlanNode plan, Random random) {
        List<SortKey> everyColumn = IntStream.range(0, plan.types().size())
                .mapToObj(SortKey::ascending)
                .toList();
        return check(plan, random, RowModel.order(everyColumn));
    }

    int checkInOrder(PlanNode plan, Random random) {
        return check(plan, random, (_, _) -> 0);
    }

    private int check(PlanNode plan, Random random, Comparator<List<Object>> order) {
        List<List<Object>> expected =
                new PlanModel(resources.tables).run(plan).stream().sorted(order).toList();
        Set<Technique> half = EnumSet.allOf(Technique.class);
        half.removeIf(_ -> random.nextBoolean());
        for (int round = 0; round < 3; round++) {
            Set<Technique> disabled = round == 1 || (round == 2 && half.size() % 3 == 0) ? half : Set.of();
            QueryExecutor executor = round == 2 ? resources.spilling : resources.executor;
            List<List<Object>> actual =
                    run(executor, plan, QueryOptions.defaults().withDisabled(disabled));
            actual.sort(order);
            String description = String.join("\n", PlanText.explain(plan)) + (round == 2 ? "\nspilling" : "")
                    + "\nwithout " + disabled;
            for (int row = 0; row < Math.min(actual.size(), expected.size()); row++) {
                if (!areClose(actual.get(row), expected.get(row))) {
                    assertThat(actual.get(row))
                            .as("row %d of %s", row, description)
                            .isEqualTo(expected.get(row));
                }
            }
            assertThat(actual.size()).as(description).isEqualTo(expected.size());
        }
        return expected.size();
    }

    private static boolean areClose(List<Object> actual, List<Object> expected) {
        return IntStream.range(0, expected.size())
                .allMatch(column -> Objects.equals(actual.get(column), expected.get(column))
                        || (actual.get(column) instanceof Double left
                                && expected.get(column) instanceof Double right
                                && Double.isFinite(right)
                                && Math.abs(left - right) <= 1e-7 * Math.max(1, Math.abs(right))));
    }
}

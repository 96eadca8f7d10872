package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.bigint;
import static dev.silt.engine.execution.Plans.column;
import static dev.silt.engine.execution.Plans.extend;
import static dev.silt.engine.execution.Plans.join;
import static dev.silt.engine.execution.Plans.series;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.TopNNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.spill.SpillArea;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Spilling under a real budget, and its files. The operators' own tests compare spilled answers with the models. */
@Timeout(120)
class SpillTest {
    @RegisterExtension
    static final ExecutionFixture ENGINE = new ExecutionFixture();

    private static final long ROWS = 600_000;
    private static final long BUDGET_BYTES = 8 << 20;
    private static final PlanNode MANY = series(1, ROWS);
    private static final PlanNode SORTED = new SortNode(MANY, List.of(SortKey.descending(0)));

    @TempDir
    Path folder;

    private QueryExecutor executor;

    @BeforeEach
    void open() {
        executor = new QueryExecutor(2, BUDGET_BYTES, SpillArea.open(new LocalFileSystem(false), folder));
    }

    @AfterEach
    void nothingStays() {
        assertThat(executor.reservedBytes()).isZero();
        assertThat(folder).isEmptyDirectory();
        executor.close();
    }

    @Test
    void everyOperatorTakesMoreRowsThanFit() {
        PlanNode paired = modulo(MANY, ROWS / 2);
        AggregateCall distinct =
                new AggregateCall(AggregateFunction.COUNT, List.of(0), true, AggregateCall.NO_FILTER, List.of());
        PlanNode shared = new SharedNode(1, paired);
        assertSpills(SORTED, ROWS);
        assertSpills(join(JoinType.FULL, MANY, 0, series(11, ROWS + 10), 0), ROWS + 10);
        assertSpills(
                new AggregateNode(paired, List.of(1), List.of(AggregateCall.of(AggregateFunction.MEDIAN, 0)), 0),
                ROWS / 2);
        assertSpills(
                new AggregateNode(paired, List.of(0, 1), List.of(List.of(0), List.of(1), List.of()), List.of(), 0),
                ROWS + ROWS / 2 + 1);
        assertSpills(new WindowNode(paired, List.of(1), List.of(), List.of()), ROWS);
        assertSpills(new UnionAllNode(List.of(shared, shared)), 2 * ROWS);
        PlanNode spread = extend(MANY, FunctionCatalog.call("*", List.of(column(MANY, 0), bigint(1_000_003))));
        PlanNode counted = new AggregateNode(Plans.pick(spread, 1), List.of(), List.of(distinct), 0);
        assertSpills(counted, 1);
        assertThat(ENGINE.run(executor, counted, QueryOptions.defaults())).containsExactly(List.of(ROWS));
    }

    @Test
    void aSortOnDiskKeepsItsOrderAndItsLimitsWhateverTheSkew() {
        PlanNode plan = new TopNNode(
                modulo(MANY, 2), List.of(SortKey.ascending(1)), bigint(ROWS / 2 - 2), bigint(ROWS / 2 - 2), 0);
        assertThat(ENGINE.run(executor, Plans.pick(plan, 1), QueryOptions.defaults()).stream()
                        .map(List::getFirst)
                        .toList())
                .isEqualTo(LongStream.range(0, ROWS / 2 - 2)
                        .mapToObj(row -> row < 2 ? 0L : 1L)
                        .toList());
    }

    @Test
    void joinsOfOneHugeKeyGoBlockByBlock() {
        PlanNode huge = modulo(MANY, 1);
        PlanNode few = series(0, 2);
        assertSpills(join(JoinType.INNER, few, 0, huge, 1), ROWS);
        assertSpills(join(JoinType.LEFT, few, 0, huge, 1), ROWS + 2);
        assertSpills(join(JoinType.FULL, series(1, 2), 0, huge, 1), ROWS + 2);
        assertSpills(join(JoinType.SEMI, few, 0, huge, 1), 1);
        assertSpills(join(JoinType.ANTI, few, 0, huge, 1), 2);
    }

    @Test
    void aNullInAnyBlockMakesInUnknown() {
        List<JoinKey> keys = List.of(new JoinKey(0, 0, JoinKey.Comparison.NULL_AWARE));
        PlanNode left = new UnionAllNode(List.of(series(0, 1), series(ROWS - 1, ROWS - 1)));
        for (long missing : List.of(2L, ROWS, -1L)) {
            Expression value = FunctionCatalog.call("nullif", List.of(column(MANY, 0), bigint(missing)));
            PlanNode right = new ProjectNode(MANY, List.of(value));
            PlanNode marked = new JoinNode(JoinType.MARK, left, right, keys, null, JoinNode.Side.RIGHT, 0);
            assertThat(ENGINE.run(executor, marked, QueryOptions.defaults()))
                    .containsExactlyInAnyOrder(
                            Arrays.asList(0L, missing < 0 ? false : null), List.of(1L, true), List.of(ROWS - 1, true));
            assertSpills(
                    new JoinNode(JoinType.ANTI, left, right, keys, null, JoinNode.Side.RIGHT, 0), missing < 0 ? 1 : 0);
        }
    }

    @Test
    void anOrderedAggregationThatStartsOverRepeatsNoGroup() {
        PlanNode plan = new AggregateNode(
                SampleTables.scan("large"),
                List.of(SampleTables.ID),
                List.of(AggregateCall.of(AggregateFunction.COUNT)),
                0);
        SpillArea tight = SpillArea.open(new LocalFileSystem(false), folder, 64 << 10);
        try (QueryExecutor forced = new QueryExecutor(2, 1L << 30, tight)) {
            List<List<Object>> rows = ENGINE.run(forced, plan, QueryOptions.defaults());
            assertThat(tight.writtenBytes()).isPositive();
            Set<List<Object>> expected = Set.copyOf(ENGINE.run(plan));
            assertThat(rows.size()).isEqualTo(expected.size());
            assertThat(expected.equals(Set.copyOf(rows))).isTrue();
        }
    }

    @Test
    void aSpilledJoinStillPrunesItsProbeSide() {
        PlanNode plan = join(JoinType.SEMI, SampleTables.scan("large"), SampleTables.ID, series(-ROWS, 10), 0);
        QueryProfile profile = ENGINE.execute(executor, plan, QueryOptions.defaults(), _ -> {});
        assertThat(profile.spilledBytes()).isPositive();
        assertThat(profile.rowsScanned()).isLessThan(40_000);
    }

    @Test
    void filesGoWhenAQueryIsCancelledOrItsReaderFails() {
        Cancellation token = new Cancellation();
        assertFails(
                ErrorCode.CANCELLED,
                () -> ENGINE.execute(executor, SORTED, QueryOptions.defaults().withCancellation(token), _ -> {
                    assertThat(folder).isNotEmptyDirectory();
                    token.cancel("enough");
                }));
        assertThatThrownBy(() -> ENGINE.execute(executor, SORTED, QueryOptions.defaults(), _ -> {
                    throw new IllegalStateException("the reader left");
                }))
                .hasMessage("the reader left");
    }

    @Test
    void aDamagedFileIsAnErrorAndNoAnswer() {
        assertFails(
                ErrorCode.STORAGE_FAILURE,
                () -> ENGINE.execute(executor, SORTED, QueryOptions.defaults(), _ -> overwriteFiles()));
    }

    @Test
    void aStartRemovesWhatAKilledProcessLeft() throws IOException {
        Path left = Files.createFile(FileFormat.SPILL.path(folder, 7));
        SpillArea.open(new LocalFileSystem(false), folder);
        assertThat(left).doesNotExist();
    }

    @Test
    void aQueryThatCannotSpillFailsAndThoseBesideItDoNot() throws Exception {
        PlanNode greedy = new AggregateNode(
                series(1, 5_000_000), List.of(), List.of(AggregateCall.of(AggregateFunction.MEDIAN, 0)), 0);
        PlanNode small = new SortNode(series(1, 500), List.of(SortKey.descending(0)));
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<Future<?>> others = new ArrayList<>();
            for (int client = 0; client < 6; client++) {
                others.add(threads.submit(() -> assertSpills(SORTED, ROWS)));
            }
            others.add(threads.submit(() -> assertFails(
                    ErrorCode.LIMIT_EXCEEDED, () -> ENGINE.run(executor, greedy, QueryOptions.defaults()))));
            do {
                assertThat(ENGINE.run(executor, small, QueryOptions.defaults())).hasSize(500);
            } while (!others.getLast().isDone());
            for (Future<?> other : others) {
                other.get();
            }
        }
    }

    private void assertSpills(PlanNode plan, long rows) {
        AtomicLong seen = new AtomicLong();
        QueryProfile profile = ENGINE.execute(
                executor,
                plan,
                QueryOptions.defaults(),
                batch -> seen.addAndGet(batch.selection().count()));
        String description = String.join("\n", profile.explain());
        assertThat(seen).as(description).hasValue(rows);
        assertThat(profile.spilledBytes()).as(description).isPositive();
    }

    private static PlanNode modulo(PlanNode input, long divisor) {
        return extend(input, FunctionCatalog.call("%", List.of(column(input, 0), bigint(divisor))));
    }

    private void overwriteFiles() {
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                Files.write(file, new byte[(int) Files.size(file)], StandardOpenOption.WRITE);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void assertFails(ErrorCode code, Runnable query) {
        assertThatThrownBy(query::run)
                .isInstanceOfSatisfying(
                        SiltException.class,
                        failure -> assertThat(failure.code()).isEqualTo(code));
    }
}

package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.bigint;
import static dev.silt.engine.execution.Plans.column;
import static dev.silt.engine.execution.Plans.compare;
import static dev.silt.engine.execution.Plans.extend;
import static dev.silt.engine.execution.Plans.join;
import static dev.silt.engine.execution.Plans.plus;
import static dev.silt.engine.execution.Plans.scanWhere;
import static dev.silt.engine.execution.Plans.series;
import static dev.silt.engine.execution.SampleTables.ID;
import static dev.silt.engine.execution.SampleTables.scan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.ExternalNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.LimitNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(60)
class QueryExecutorTest {
    @RegisterExtension
    static final ExecutionFixture ENGINE = new ExecutionFixture();

    private static final PlanNode ENDLESS = series(1, Long.MAX_VALUE);

    private static PlanNode count(PlanNode input) {
        return new AggregateNode(input, List.of(), List.of(AggregateCall.of(AggregateFunction.COUNT)), 0);
    }

    private static void assertFails(ErrorCode code, Runnable query) {
        assertThatThrownBy(query::run)
                .isInstanceOfSatisfying(
                        SiltException.class,
                        failure -> assertThat(failure.code()).isEqualTo(code));
    }

    @Test
    void rowsArriveInOrderOnTheCallingThread() {
        Thread caller = Thread.currentThread();
        long[] next = {1};
        ENGINE.execute(series(1, 5_000_000), QueryOptions.defaults(), batch -> {
            Int64Vector values = (Int64Vector) batch.column(0);
            assertThat(Thread.currentThread()).isSameAs(caller);
            assertThat(values.get(0)).isEqualTo(next[0]);
            next[0] += batch.selection().count();
        });
        assertThat(next[0]).isEqualTo(5_000_001);
    }

    @Test
    void limitsStopTheirInputAndNothingElse() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            long offset = random.nextInt(300_000);
            PlanNode inner = new LimitNode(ENDLESS, bigint(offset), bigint(3), 0);
            PlanNode outer = new LimitNode(new UnionAllNode(List.of(inner, ENDLESS)), bigint(1), bigint(3), 0);
            assertThat(ENGINE.run(outer)).containsExactly(List.of(offset + 2), List.of(offset + 3), List.of(1L));
        }
        assertThat(ENGINE.profile(new LimitNode(scan("large"), null, bigint(5), 0), Technique.PARALLELISM)
                        .rowsScanned())
                .isLessThanOrEqualTo(Batch.CAPACITY);
        assertFails(ErrorCode.INVALID_VALUE, () -> ENGINE.run(new LimitNode(ENDLESS, null, bigint(-1), 0)));
    }

    @Test
    void cancellationAndDeadlinesStopEveryKindOfLoop() {
        Expression never = compare(
                new Expression.Input(0, DataType.BIGINT), Comparator.GREATER, new Expression.Input(1, DataType.BIGINT));
        List<PlanNode> plans = new ArrayList<>(List.of(ENDLESS, count(ENDLESS)));
        for (JoinType type : List.of(JoinType.INNER, JoinType.SEMI)) {
            for (JoinNode.Side build : JoinNode.Side.values()) {
                plans.add(new JoinNode(
                        type, series(1, 1_000_000), series(1_000_000, 2_000_000), List.of(), never, build, 0));
            }
        }
        for (PlanNode plan : plans) {
            QueryOptions options = QueryOptions.defaults().withCancellation(new Cancellation(Duration.ofMillis(100)));
            assertFails(ErrorCode.TIMEOUT, () -> ENGINE.execute(plan, options, _ -> {}));
        }
        Cancellation token = new Cancellation();
        assertFails(
                ErrorCode.CANCELLED,
                () -> ENGINE.execute(
                        ENDLESS, QueryOptions.defaults().withCancellation(token), _ -> token.cancel("enough")));
    }

    @Test
    void aFailureOnAnyWorkerEndsTheQuery() {
        for (long failing = 1; failing < 2_000_000; failing *= 3) {
            Expression quotient = FunctionCatalog.call("/", List.of(bigint(1), plus(column(ENDLESS, 0), -failing)));
            PlanNode plan = extend(series(1, 1L << 34), quotient);
            assertFails(ErrorCode.DIVISION_BY_ZERO, () -> ENGINE.execute(plan, QueryOptions.defaults(), _ -> {}));
        }
    }

    @Test
    void aStalledReaderLeavesThePoolToOthers() throws Exception {
        CountDownLatch stalled = new CountDownLatch(1);
        CompletableFuture<Void> resume = new CompletableFuture<>();
        AtomicLong batches = new AtomicLong();
        try (QueryExecutor executor = new QueryExecutor(2, 1 << 26);
                ExecutorService threads = Executors.newSingleThreadExecutor()) {
            Future<QueryProfile> slow =
                    threads.submit(() -> ENGINE.execute(executor, ENDLESS, QueryOptions.defaults(), _ -> {
                        if (batches.incrementAndGet() == 1_000) {
                            stalled.countDown();
                            resume.join();
                            throw new IllegalStateException("the reader left");
                        }
                    }));
            stalled.await();
            try {
                // Only a helper, and so a thread of the pool, leaves a batch with vectors of its own.
                Set<ValueVector> vectors = Collections.newSetFromMap(new IdentityHashMap<>());
                while (vectors.size() < 2) {
                    vectors.clear();
                    ENGINE.execute(
                            executor,
                            series(1, 3_000_000),
                            QueryOptions.defaults(),
                            batch -> vectors.add(batch.column(0)));
                }
            } finally {
                resume.complete(null);
            }
            assertThatThrownBy(slow::get).hasRootCauseMessage("the reader left");
        }
    }

    @Test
    void aQueryThatCannotFitFailsAlone() {
        PlanNode many = series(1, 5_000_000);
        AggregateCall median = AggregateCall.of(AggregateFunction.MEDIAN, 0);
        List<PlanNode> greedy = List.of(
                new SortNode(many, List.of(SortKey.descending(0))),
                join(JoinType.INNER, many, 0, many, 0),
                new AggregateNode(many, List.of(0), List.of(), 0),
                new AggregateNode(many, List.of(), List.of(median), 0));
        try (QueryExecutor executor = new QueryExecutor(2, 8 << 20)) {
            for (PlanNode plan : greedy) {
                assertFails(
                        ErrorCode.LIMIT_EXCEEDED,
                        () -> ENGINE.execute(executor, plan, QueryOptions.defaults(), _ -> {}));
                assertThat(executor.reservedBytes()).isZero();
            }
            PlanNode modest = new SortNode(series(1, 1_000), List.of(SortKey.descending(0)));
            assertThat(ENGINE.execute(executor, modest, QueryOptions.defaults(), _ -> {})
                            .peakMemoryBytes())
                    .isPositive();
        }
    }

    @Test
    void onePlanRunsOnOtherExternalRows() {
        PlanNode external = new ExternalNode("numbers", List.of(DataType.BIGINT), 0);
        PlanNode plan = new FilterNode(external, compare(column(external, 0), Comparator.GREATER, bigint(2)), 0);
        for (long last : List.of(3L, 4L)) {
            List<Batch> numbers = List.of(Batch.of(3, Values.vectorOf(DataType.BIGINT, 1L, null, last)));
            assertThat(ENGINE.run(plan, QueryOptions.defaults().withExternalRows(_ -> numbers)))
                    .containsExactly(List.of(last));
        }
    }

    @Test
    void seriesReachTheEndsOfTheirTypeAndFollowTheCalendar() {
        assertThat(ENGINE.run(
                        new SeriesNode(bigint(Long.MAX_VALUE), bigint(Long.MIN_VALUE), bigint(-Long.MAX_VALUE), 0)))
                .containsExactly(List.of(Long.MAX_VALUE), List.of(0L), List.of(-Long.MAX_VALUE));
        assertThat(ENGINE.run(series(2, 1))).isEmpty();
        assertFails(ErrorCode.INVALID_VALUE, () -> ENGINE.run(new SeriesNode(bigint(1), bigint(2), bigint(0), 0)));
        Instant noon = Instant.parse("2024-03-30T11:00:00Z");
        PlanNode days = new SeriesNode(
                new Expression.Literal(DataType.TIMESTAMPTZ, noon),
                new Expression.Literal(DataType.TIMESTAMPTZ, noon.plus(Duration.ofHours(30))),
                new Expression.Literal(DataType.INTERVAL, new Interval(0, 1, 0)),
                0);
        assertThat(ENGINE.run(days, QueryOptions.defaults().withZone(ZoneId.of("Europe/Berlin"))))
                .containsExactly(List.of(noon), List.of(noon.plus(Duration.ofHours(23))));
    }

    @Test
    void aProfileCountsEachOperatorsRowsAndBlocks() {
        PlanNode join = join(JoinType.INNER, scan("large"), ID, scan("empty"), ID);
        PlanNode plan = new UnionAllNode(List.of(count(scanWhere("clean", ID, Comparator.LESS, 100)), count(join)));
        List<String> lines = ENGINE.profile(plan).explain();
        assertThat(lines.get(0)).startsWith("UnionAll").contains("(rows: 2, time: ");
        assertThat(lines.get(2))
                .startsWith("    Scan clean")
                .contains("(rows: 50,", "blocks read: 1,")
                .doesNotContain("skipped: 0");
        assertThat(lines.get(5)).contains("Scan large").endsWith("(not run)");
    }
}

package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.bigint;
import static dev.silt.engine.execution.Plans.column;
import static dev.silt.engine.execution.Plans.compare;
import static dev.silt.engine.execution.Plans.extend;
import static dev.silt.engine.execution.Plans.oneOf;
import static dev.silt.engine.execution.Plans.pick;
import static dev.silt.engine.execution.Plans.plus;
import static dev.silt.engine.execution.Plans.series;
import static dev.silt.engine.execution.SampleTables.DAY;
import static dev.silt.engine.execution.SampleTables.DENSE;
import static dev.silt.engine.execution.SampleTables.FLAG;
import static dev.silt.engine.execution.SampleTables.ID;
import static dev.silt.engine.execution.SampleTables.NOTE;
import static dev.silt.engine.execution.SampleTables.ODD;
import static dev.silt.engine.execution.SampleTables.PRICE;
import static dev.silt.engine.execution.SampleTables.SKEWED;
import static dev.silt.engine.execution.SampleTables.SPARSE;
import static dev.silt.engine.execution.SampleTables.TAG;
import static dev.silt.engine.execution.SampleTables.TOKEN;
import static dev.silt.engine.execution.SampleTables.WIDTH;
import static dev.silt.engine.execution.SampleTables.scan;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowFunction;
import dev.silt.engine.plan.WindowNode;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WindowTest {
    @RegisterExtension
    static final ExecutionFixture ENGINE = new ExecutionFixture();

    private static final int OFFSET = WIDTH + 2;
    private static final int POSITION = WIDTH + 3;
    private static final int DAY_BEFORE = WIDTH + 4;
    private static final int DAY_AFTER = WIDTH + 5;

    @Test
    void everyFunctionAndFrameMatchesTheModel() {
        Random random = new Random(1);
        for (int round = 0; round < 150; round++) {
            String table = oneOf(random, List.of("empty", "single", "tiny", "tiny", "tiny", "full"));
            List<Integer> partitionBy = oneOf(random, List.of(List.of(), List.of(TAG), List.of(FLAG, ODD)));
            ENGINE.check(randomWindow(random, scan(table), partitionBy), random);
        }
    }

    @Test
    void partitionsSpreadOverWorkersMatchTheModel() {
        Random random = new Random(2);
        ENGINE.check(randomWindow(random, scan("clean"), List.of(TAG, DENSE, TOKEN)), random);
    }

    @Test
    void aFilterOnTheRankThinsTheInputAndLosesNoRow() {
        Random random = new Random(3);
        for (int round = 0; round < 40; round++) {
            SortKey first = new SortKey(
                    oneOf(random, List.of(SKEWED, SPARSE, ODD)), random.nextBoolean(), random.nextBoolean());
            WindowFunction function = oneOf(random, List.of(WindowFunction.RANK, WindowFunction.DENSE_RANK));
            List<Integer> partitionBy = oneOf(random, List.of(List.of(), List.of(TAG), List.of(FLAG, TAG)));
            Comparator comparator = oneOf(random, List.of(Comparator.values()));
            ENGINE.check(ranked("full", function, partitionBy, first, comparator), random);
        }
        PlanNode plan =
                ranked("large", WindowFunction.ROW_NUMBER, List.of(TAG), SortKey.ascending(PRICE), Comparator.LESS);
        assertThat(ENGINE.profile(plan).peakMemoryBytes())
                .isLessThan(ENGINE.profile(plan, Technique.TOP_N_THRESHOLD).peakMemoryBytes() / 4);
    }

    private static PlanNode ranked(
            String table, WindowFunction function, List<Integer> partitionBy, SortKey key, Comparator comparator) {
        WindowCall call = new WindowCall.Positional(function, List.of(), false, WindowFrame.DEFAULT);
        PlanNode ranks = pick(new WindowNode(scan(table), partitionBy, List.of(key), List.of(call)), WIDTH, ID);
        return new FilterNode(ranks, compare(column(ranks, 0), comparator, bigint(4)), 0);
    }

    @Test
    void aFrameMayBeWiderThanAVector() {
        AggregateCall sum = AggregateCall.of(AggregateFunction.SUM, 0);
        WindowFrame sliding = new WindowFrame(
                WindowFrame.Unit.ROWS,
                WindowFrame.Bound.preceding(1),
                WindowFrame.Bound.CURRENT_ROW,
                WindowFrame.Exclusion.NO_OTHERS);
        List<WindowCall> calls =
                List.of(new WindowCall.Aggregate(sum, sliding), new WindowCall.Aggregate(sum, WindowFrame.DEFAULT));
        List<List<Object>> rows = ENGINE.run(new WindowNode(
                extend(series(1, 40_000), bigint(4_999)), List.of(), List.of(SortKey.ascending(0)), calls));
        assertThat(rows).hasSize(40_000).allSatisfy(row -> {
            long last = (Long) row.getFirst();
            long before = Math.max(0, last - 5_000);
            long running = last * (last + 1) / 2;
            assertThat(row.subList(2, 4))
                    .containsExactly(
                            BigDecimal.valueOf(running - before * (before + 1) / 2), BigDecimal.valueOf(running));
        });
    }

    private static PlanNode randomWindow(Random random, PlanNode table, List<Integer> partitionBy) {
        SortKey day = new SortKey(DAY, random.nextBoolean(), random.nextBoolean());
        long reach = (day.descending() ? -1L : 1L) * random.nextInt(4);
        PlanNode input = extend(
                RandomCalls.input(random, table),
                bigint(oneOf(random, List.of(0, 1, 3, 50))),
                bigint(1 + random.nextInt(7)),
                plus(column(table, DAY), -reach),
                plus(column(table, DAY), reach));
        // Only a total order gives the functions of single rows one right answer.
        boolean total = random.nextBoolean();
        List<SortKey> orderBy =
                total ? List.of(day, SortKey.ascending(ID)) : random.nextInt(5) == 0 ? List.of() : List.of(day);
        List<WindowCall> calls = Stream.generate(() -> randomCall(random, randomFrame(random, orderBy), total))
                .limit(3)
                .toList();
        int first = input.types().size();
        return pick(new WindowNode(input, partitionBy, orderBy, calls), ID, first, first + 1, first + 2);
    }

    private static WindowCall randomCall(Random random, WindowFrame frame, boolean totalOrder) {
        if (random.nextBoolean()) {
            return new WindowCall.Aggregate(RandomCalls.next(random, false), frame);
        }
        WindowFunction function = oneOf(
                random,
                totalOrder
                        ? List.of(WindowFunction.values())
                        : List.of(
                                WindowFunction.RANK,
                                WindowFunction.DENSE_RANK,
                                WindowFunction.PERCENT_RANK,
                                WindowFunction.CUME_DIST));
        int value = random.nextInt(WIDTH);
        List<Integer> arguments = switch (function) {
            case NTILE -> List.of(POSITION);
            case LAG, LEAD ->
                oneOf(random, List.of(List.of(value), List.of(value, SKEWED), List.of(NOTE, OFFSET, TAG)));
            case FIRST_VALUE, LAST_VALUE -> List.of(value);
            case NTH_VALUE -> List.of(value, POSITION);
            default -> List.of();
        };
        return new WindowCall.Positional(function, arguments, random.nextBoolean(), frame);
    }

    private static WindowFrame randomFrame(Random random, List<SortKey> orderBy) {
        WindowFrame.Unit unit = oneOf(
                random,
                orderBy.size() == 2
                        ? List.of(WindowFrame.Unit.ROWS, WindowFrame.Unit.GROUPS)
                        : List.of(WindowFrame.Unit.RANGE, WindowFrame.Unit.GROUPS));
        if (orderBy.isEmpty()) {
            return WindowFrame.DEFAULT;
        }
        boolean byValue = unit == WindowFrame.Unit.RANGE;
        List<WindowFrame.Bound> bounds = List.of(
                WindowFrame.Bound.UNBOUNDED_PRECEDING,
                WindowFrame.Bound.preceding(byValue ? DAY_BEFORE : POSITION),
                WindowFrame.Bound.preceding(byValue ? DAY_BEFORE : OFFSET),
                WindowFrame.Bound.CURRENT_ROW,
                WindowFrame.Bound.following(byValue ? DAY_AFTER : OFFSET),
                WindowFrame.Bound.UNBOUNDED_FOLLOWING);
        int start = random.nextInt(bounds.size() - 1);
        int end = random.nextInt(Math.max(1, start), bounds.size());
        WindowFrame.Exclusion exclusion = random.nextBoolean()
                ? WindowFrame.Exclusion.NO_OTHERS
                : oneOf(random, List.of(WindowFrame.Exclusion.values()));
        return new WindowFrame(unit, bounds.get(start), bounds.get(end), exclusion);
    }
}

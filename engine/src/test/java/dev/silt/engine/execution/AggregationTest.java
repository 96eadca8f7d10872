package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.oneOf;
import static dev.silt.engine.execution.Plans.pick;
import static dev.silt.engine.execution.Plans.scanWhere;
import static dev.silt.engine.execution.SampleTables.DAY;
import static dev.silt.engine.execution.SampleTables.DENSE;
import static dev.silt.engine.execution.SampleTables.FLAG;
import static dev.silt.engine.execution.SampleTables.ID;
import static dev.silt.engine.execution.SampleTables.NOTE;
import static dev.silt.engine.execution.SampleTables.PRICE;
import static dev.silt.engine.execution.SampleTables.SKEWED;
import static dev.silt.engine.execution.SampleTables.SPARSE;
import static dev.silt.engine.execution.SampleTables.TAG;
import static dev.silt.engine.execution.SampleTables.TOKEN;
import static dev.silt.engine.execution.SampleTables.WIDTH;
import static dev.silt.engine.execution.SampleTables.scan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AggregationTest {
    @RegisterExtension
    static final ExecutionFixture ENGINE = new ExecutionFixture();

    @Test
    void everyFunctionAndKeyMatchesTheModel() {
        Random random = new Random(1);
        for (int round = 0; round < 120; round++) {
            PlanNode input = RandomCalls.input(random, scan(oneOf(random, List.of("empty", "tiny", "full", "small"))));
            List<Integer> keys =
                    random.ints(random.nextInt(4), 0, WIDTH).distinct().boxed().toList();
            List<AggregateCall> calls = Stream.generate(() -> RandomCalls.next(random, true))
                    .limit(random.nextInt(5))
                    .toList();
            ENGINE.check(new AggregateNode(input, keys, calls, 0), random);
        }
    }

    @Test
    void manyGroupsOnManyWorkersMatchTheModel() {
        Random random = new Random(2);
        List<List<Integer>> keySets =
                List.of(List.of(), List.of(DENSE), List.of(NOTE, TOKEN), List.of(DAY), List.of(TAG, DAY));
        for (List<Integer> keys : keySets) {
            List<AggregateCall> calls = List.of(
                    AggregateCall.of(AggregateFunction.SUM, SPARSE),
                    RandomCalls.next(random, !keys.contains(DAY)),
                    RandomCalls.next(random, false));
            ENGINE.check(new AggregateNode(RandomCalls.input(random, scan("daily")), keys, calls, 0), random);
        }
    }

    @Test
    void sumsOfVeryFewGroupsMatchTheModel() {
        Random random = new Random(6);
        List<AggregateCall> calls = List.of(
                AggregateCall.of(AggregateFunction.SUM, ID),
                AggregateCall.of(AggregateFunction.AVG, PRICE),
                AggregateCall.of(AggregateFunction.COUNT));
        for (int key : List.of(FLAG, TAG)) {
            ENGINE.check(new AggregateNode(scan("large"), List.of(key), calls, 0), random);
            ENGINE.check(new AggregateNode(RandomCalls.input(random, scan("large")), List.of(key), calls, 0), random);
        }
    }

    @Test
    void distinctCountsOnTheClusteringColumnMatchTheModel() {
        Random random = new Random(3);
        AggregateCall days = new AggregateCall(AggregateFunction.COUNT, List.of(DAY), true, -1, List.of());
        AggregateCall tags = new AggregateCall(AggregateFunction.COUNT, List.of(TAG), true, FLAG, List.of());
        ENGINE.check(new AggregateNode(scan("daily"), List.of(), List.of(days, tags), 0), random);
        ENGINE.check(new AggregateNode(scan("daily"), List.of(DAY), List.of(tags), 0), random);
        ENGINE.check(
                new AggregateNode(scan("large"), List.of(ID), List.of(AggregateCall.of(AggregateFunction.MAX, TAG)), 0),
                random);
    }

    @Test
    void orderedAggregationHoldsLessThanAllGroups() {
        PlanNode plan = new AggregateNode(
                scan("large"), List.of(ID), List.of(AggregateCall.of(AggregateFunction.SUM, PRICE)), 0);
        assertThat(ENGINE.profile(plan, Technique.PARALLELISM).peakMemoryBytes())
                .isLessThan(ENGINE.profile(plan, Technique.PARALLELISM, Technique.ORDERED_AGGREGATION)
                                .peakMemoryBytes()
                        / 2);
    }

    @Test
    void groupingSetsMatchTheModel() {
        Random random = new Random(4);
        List<List<Integer>> sets = List.of(List.of(TAG, SKEWED), List.of(TAG), List.of(SKEWED), List.of(), List.of());
        for (int round = 0; round < 30; round++) {
            String table = oneOf(random, List.of("empty", "tiny", "small"));
            List<AggregateCall> calls = List.of(
                    AggregateCall.of(AggregateFunction.GROUPING, TAG, SKEWED),
                    AggregateCall.of(AggregateFunction.MAX, TAG),
                    RandomCalls.next(random, true));
            PlanNode plan =
                    new AggregateNode(RandomCalls.input(random, scan(table)), List.of(TAG, SKEWED), sets, calls, 0);
            assertThat(ENGINE.check(plan, random)).isGreaterThanOrEqualTo(2);
        }
    }

    @Test
    void blockStatisticsGiveTheSameAnswersAsRows() {
        Random random = new Random(5);
        List<AggregateCall> calls = List.of(
                AggregateCall.of(AggregateFunction.COUNT),
                AggregateCall.of(AggregateFunction.COUNT, 2),
                AggregateCall.of(AggregateFunction.SUM, 0),
                AggregateCall.of(AggregateFunction.AVG, 1),
                AggregateCall.of(AggregateFunction.MIN, 1),
                AggregateCall.of(AggregateFunction.MAX, 0));
        for (PlanNode scan : List.of(
                scanWhere("clean", ID, Comparator.GREATER, 9_000),
                scanWhere("clean", DENSE, Comparator.GREATER, -1),
                scanWhere("large", ID, Comparator.LESS, 50_000))) {
            ENGINE.check(new AggregateNode(pick(scan, SPARSE, PRICE, NOTE), List.of(), calls, 0), random);
        }
        PlanNode projected = new AggregateNode(pick(scan("clean"), SPARSE, PRICE, NOTE), List.of(), calls, 0);
        assertThat(ENGINE.profile(projected).explain().get(1)).contains("(rows: 0,");
        assertThat(ENGINE.profile(projected, Technique.BLOCK_STATISTICS)
                        .explain()
                        .get(1))
                .contains("(rows: 40000,");
    }

    @Test
    void onlyTheFinalSumMustFit() {
        DataType type = DataType.decimal(38, 0);
        BigDecimal most = new BigDecimal("9".repeat(38));
        assertThat(ENGINE.run(aggregateOf(AggregateFunction.SUM, type, most, most, most, most.negate(), most.negate())))
                .containsExactly(List.of(most));
        assertThat(ENGINE.run(aggregateOf(AggregateFunction.AVG, type, most, most, most, most)))
                .containsExactly(List.of(1e38));
        for (Object[] values : List.of(new Object[] {most, BigDecimal.ONE}, new Object[] {most, most, most, most})) {
            assertThatThrownBy(() -> ENGINE.run(aggregateOf(AggregateFunction.SUM, type, values)))
                    .hasMessage("the sum is out of range for DECIMAL(38,0)");
        }
    }

    @Test
    void intervalsCountAMonthAsThirtyDays() {
        long hour = 3_600_000_000L;
        Object[] values = {
            new Interval(1, 0, 0), new Interval(0, 31, 0), new Interval(0, 0, -hour), new Interval(0, 0, 5 * hour)
        };
        Map<AggregateFunction, Interval> expected = Map.of(
                AggregateFunction.SUM, new Interval(1, 31, 4 * hour),
                AggregateFunction.AVG, new Interval(0, 15, 7 * hour),
                AggregateFunction.MIN, new Interval(0, 0, -hour),
                AggregateFunction.MAX, new Interval(0, 31, 0),
                AggregateFunction.MEDIAN, new Interval(0, 15, 5 * hour / 2));
        expected.forEach((function, result) -> assertThat(ENGINE.run(aggregateOf(function, DataType.INTERVAL, values)))
                .as(function.name())
                .containsExactly(List.of(result)));
    }

    private static PlanNode aggregateOf(AggregateFunction function, DataType type, Object... values) {
        List<List<Expression>> rows = Arrays.stream(values)
                .map(value -> List.<Expression>of(new Expression.Literal(type, value)))
                .toList();
        return new AggregateNode(
                new ValuesNode(List.of(type), rows), List.of(), List.of(AggregateCall.of(function, 0)), 0);
    }
}

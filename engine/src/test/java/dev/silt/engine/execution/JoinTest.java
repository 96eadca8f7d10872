package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.bigint;
import static dev.silt.engine.execution.Plans.column;
import static dev.silt.engine.execution.Plans.compare;
import static dev.silt.engine.execution.Plans.join;
import static dev.silt.engine.execution.Plans.oneOf;
import static dev.silt.engine.execution.Plans.pick;
import static dev.silt.engine.execution.Plans.scanWhere;
import static dev.silt.engine.execution.SampleTables.DAY;
import static dev.silt.engine.execution.SampleTables.DENSE;
import static dev.silt.engine.execution.SampleTables.ID;
import static dev.silt.engine.execution.SampleTables.NOTE;
import static dev.silt.engine.execution.SampleTables.PRICE;
import static dev.silt.engine.execution.SampleTables.SKEWED;
import static dev.silt.engine.execution.SampleTables.SPARSE;
import static dev.silt.engine.execution.SampleTables.TAG;
import static dev.silt.engine.execution.SampleTables.WIDTH;
import static dev.silt.engine.execution.SampleTables.scan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.TopNNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class JoinTest {
    @RegisterExtension
    static final ExecutionFixture ENGINE = new ExecutionFixture();

    private static final List<JoinKey.Comparison> COMPARISONS =
            List.of(JoinKey.Comparison.EQUAL, JoinKey.Comparison.NULL_SAFE, JoinKey.Comparison.NULL_AWARE);
    private static final List<JoinType> MULTIPLE_MATCH_TYPES = Arrays.stream(JoinType.values())
            .filter(type -> type != JoinType.SINGLE)
            .toList();

    @Test
    void everyTypeSideKeyAndConditionMatchesTheModel() {
        Random random = new Random(1);
        int rows = 0;
        for (int round = 0; round < 250; round++) {
            PlanNode left = scan(oneOf(random, List.of("empty", "single", "tiny", "tiny", "full", "full", "small")));
            List<String> partners = left.equals(scan("small")) ? List.of("tiny") : List.of("empty", "tiny", "full");
            PlanNode right = scan(oneOf(random, partners));
            JoinType type = oneOf(random, MULTIPLE_MATCH_TYPES);
            boolean swapped = random.nextBoolean();
            JoinNode join = randomJoin(random, type, swapped ? right : left, swapped ? left : right);
            int last = join.types().size() - 1;
            rows += ENGINE.check(pick(join, ID, type.hasRightColumns() ? WIDTH : last, random.nextInt(last)), random);
        }
        assertThat(rows).isGreaterThan(50_000);
    }

    private static JoinNode randomJoin(Random random, JoinType type, PlanNode left, PlanNode right) {
        List<JoinKey> keys = new ArrayList<>();
        int comparisons = type == JoinType.ANTI || type == JoinType.MARK ? 3 : 2;
        for (int count = oneOf(random, List.of(0, 1, 1, 1, 2, 2, 3)); count > 0; count--) {
            int column = random.nextInt(WIDTH);
            keys.add(new JoinKey(column, column, oneOf(random, COMPARISONS.subList(0, comparisons))));
        }
        int compared = oneOf(random, List.of(PRICE, TAG, DENSE));
        Expression residual = keys.isEmpty() || random.nextInt(3) == 0
                ? compare(
                        column(left, compared),
                        oneOf(random, List.of(Comparator.LESS, Comparator.EQUAL)),
                        new Expression.Input(WIDTH + compared, right.types().get(compared)))
                : null;
        return new JoinNode(type, left, right, keys, residual, oneOf(random, List.of(JoinNode.Side.values())), 0);
    }

    @Test
    void largeBuildsMatchTheModel() {
        Random random = new Random(2);
        for (List<Integer> columns : List.of(List.of(ID), List.of(DENSE), List.of(NOTE), List.of(SPARSE, SKEWED))) {
            List<JoinKey> keys = columns.stream()
                    .map(column -> JoinKey.equal(column, column))
                    .toList();
            JoinType type = oneOf(random, List.of(JoinType.INNER, JoinType.FULL));
            PlanNode left = new FilterNode(
                    scanWhere("daily", DAY, Comparator.LESS, 2_000),
                    compare(
                            column(scan("daily"), columns.getFirst()),
                            Comparator.EQUAL,
                            column(scan("daily"), columns.getFirst())),
                    0);
            JoinNode join = new JoinNode(type, left, scan("large"), keys, null, JoinNode.Side.RIGHT, 0);
            assertThat(ENGINE.check(pick(join, ID, WIDTH + ID, WIDTH + TAG), random))
                    .isGreaterThan(1_000);
        }
    }

    @Test
    void filtersPushedThroughOtherOperatorsLoseNoRow() {
        Random random = new Random(3);
        int rows = 0;
        for (int round = 0; round < 200; round++) {
            PlanNode below = randomTree(random, 2);
            int key = random.nextInt(2);
            if (random.nextInt(3) == 0) {
                List<SortKey> order = List.of(
                        new SortKey(key, random.nextBoolean(), random.nextBoolean()), SortKey.ascending(1 - key));
                rows += ENGINE.checkInOrder(new TopNNode(below, order, null, bigint(5), 0), random);
            } else {
                PlanNode few = pick(scan("tiny"), oneOf(random, List.of(ID, DAY, DENSE)));
                JoinType type = oneOf(random, List.of(JoinType.INNER, JoinType.SEMI, JoinType.RIGHT));
                rows += ENGINE.check(join(type, below, key, few, 0), random);
            }
        }
        assertThat(rows).isGreaterThan(3_000);
    }

    /** A plan of two BIGINT columns. */
    private static PlanNode randomTree(Random random, int depth) {
        if (depth == 0) {
            return pick(scan(oneOf(random, List.of("tiny", "full", "small"))), ID, DENSE);
        }
        PlanNode input = randomTree(random, depth - 1);
        int key = random.nextInt(2);
        return switch (random.nextInt(9)) {
            case 0 -> new UnionAllNode(List.of(input, randomTree(random, 0)));
            case 1 -> new AggregateNode(input, List.of(key), List.of(AggregateCall.of(AggregateFunction.COUNT)), 0);
            case 2 ->
                pick(
                        new AggregateNode(
                                input,
                                List.of(0, 1),
                                List.of(List.of(0, 1), List.of(key)),
                                List.of(AggregateCall.of(AggregateFunction.COUNT)),
                                0),
                        random.nextInt(2),
                        2);
            case 3 -> new TopNNode(input, List.of(SortKey.descending(0), SortKey.ascending(1)), null, bigint(200), 0);
            case 4 -> {
                WindowCall count =
                        new WindowCall.Aggregate(AggregateCall.of(AggregateFunction.COUNT), WindowFrame.DEFAULT);
                yield pick(new WindowNode(input, List.of(key), List.of(), List.of(count)), random.nextInt(2), 2);
            }
            default -> {
                JoinType type = oneOf(random, MULTIPLE_MATCH_TYPES);
                List<JoinKey> keys = List.of(new JoinKey(key, 0, oneOf(random, COMPARISONS.subList(0, 2))));
                JoinNode.Side build = oneOf(random, List.of(JoinNode.Side.values()));
                JoinNode join = new JoinNode(type, input, randomTree(random, 0), keys, null, build, 0);
                yield pick(join, random.nextInt(2), random.nextInt(type.hasRightColumns() ? 4 : 2));
            }
        };
    }

    @Test
    void aJoinFilterSkipsBlocksOfTheProbeSide() {
        PlanNode plan = join(JoinType.INNER, scan("clean"), ID, scan("tiny"), ID);
        assertThat(ENGINE.profile(plan).blocksSkipped()).isPositive();
        assertThat(ENGINE.profile(plan, Technique.JOIN_FILTERS).blocksSkipped()).isZero();
    }

    @Test
    void aSingleJoinPadsOrFails() {
        Random random = new Random(4);
        assertThat(ENGINE.check(join(JoinType.SINGLE, scan("small"), DENSE, scan("full"), ID), random))
                .isPositive();
        for (String table : List.of("empty", "single")) {
            ENGINE.check(
                    new JoinNode(JoinType.SINGLE, scan("full"), scan(table), List.of(), null, JoinNode.Side.RIGHT, 0),
                    random);
        }
        assertThatThrownBy(() -> ENGINE.run(join(JoinType.SINGLE, scan("tiny"), TAG, scan("full"), TAG)))
                .isInstanceOfSatisfying(
                        SiltException.class,
                        failure -> assertThat(failure.code()).isEqualTo(ErrorCode.TOO_MANY_ROWS));
    }

    @Test
    void aSharedSubplanIsScannedOnce() {
        PlanNode shared = new SharedNode(1, pick(scan("clean"), ID, DENSE));
        PlanNode plan = join(JoinType.INNER, shared, 1, shared, 0);
        assertThat(ENGINE.check(plan, new Random(5))).isPositive();
        assertThat(ENGINE.profile(plan).rowsScanned()).isEqualTo(40_000);
    }
}

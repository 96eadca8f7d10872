package dev.silt.engine.execution;

import static dev.silt.engine.execution.Plans.bigint;
import static dev.silt.engine.execution.Plans.oneOf;
import static dev.silt.engine.execution.Plans.pick;
import static dev.silt.engine.execution.SampleTables.DAY;
import static dev.silt.engine.execution.SampleTables.ID;
import static dev.silt.engine.execution.SampleTables.WIDTH;
import static dev.silt.engine.execution.SampleTables.scan;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.LimitNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.TopNNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SortTest {
    @RegisterExtension
    static final ExecutionFixture ENGINE = new ExecutionFixture();

    @Test
    void sortsMatchTheModel() {
        Random random = new Random(1);
        for (int round = 0; round < 100; round++) {
            String table =
                    round % 20 == 0 ? "large" : oneOf(random, List.of("empty", "single", "tiny", "full", "small"));
            ENGINE.checkInOrder(
                    pick(new SortNode(scan(table), randomOrder(random)), ID, random.nextInt(WIDTH)), random);
        }
    }

    @Test
    void topRowsMatchTheModel() {
        Random random = new Random(2);
        for (int round = 0; round < 100; round++) {
            PlanNode input =
                    scan(round % 12 == 0 ? "daily" : oneOf(random, List.of("empty", "tiny", "small", "small")));
            Expression offset = bigint(oneOf(random, List.of(0, 0, 3, 2_100)));
            Expression limit = bigint(oneOf(random, List.of(0L, 1L, 10L, 10L, 500L, Long.MAX_VALUE)));
            List<SortKey> order = randomOrder(random);
            PlanNode plan = random.nextInt(4) == 0
                    ? new LimitNode(new SortNode(input, order), offset, limit, 0)
                    : new TopNNode(input, order, offset, limit, 0);
            ENGINE.checkInOrder(pick(plan, ID, random.nextInt(WIDTH)), random);
        }
    }

    @Test
    void theThresholdSkipsBlocksButNotNulls() {
        PlanNode first = new TopNNode(scan("large"), List.of(SortKey.ascending(ID)), null, bigint(10), 0);
        assertThat(ENGINE.profile(first, Technique.PARALLELISM).rowsScanned()).isLessThan(25_000);
        assertThat(ENGINE.profile(first, Technique.TOP_N_THRESHOLD).rowsScanned())
                .isGreaterThan(75_000);
        for (int variant = 0; variant < 4; variant++) {
            List<SortKey> order = List.of(new SortKey(DAY, variant / 2 == 0, variant % 2 == 0), SortKey.descending(ID));
            ENGINE.checkInOrder(new TopNNode(scan("daily"), order, null, bigint(10), 0), new Random(variant));
        }
    }

    private static List<SortKey> randomOrder(Random random) {
        List<SortKey> keys = new ArrayList<>();
        for (int count = random.nextInt(4); count >= 0; count--) {
            keys.add(new SortKey(count == 0 ? ID : random.nextInt(WIDTH), random.nextBoolean(), random.nextBoolean()));
        }
        return keys;
    }
}

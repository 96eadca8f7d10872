package dev.silt.sql.optimize;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.pipeline.Cancellation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Searches for the cheapest order of a cluster of joins: exhaustively for a few tables, greedily for many. */
final class JoinOrder {
    private static final int MAX_EXHAUSTIVE_MEMBERS = 10;

    private JoinOrder() {}

    static JoinTree asWritten(JoinCosts costs) {
        JoinTree tree = costs.leaf(0);
        for (int member = 1; member < costs.size(); member++) {
            tree = requireNonNull(costs.join(tree, costs.leaf(member), true));
        }
        return tree;
    }

    static JoinTree cheapest(JoinCosts costs, Cancellation cancellation) {
        JoinTree connected = costs.size() <= MAX_EXHAUSTIVE_MEMBERS ? exhaustive(costs) : null;
        return connected != null ? connected : greedy(costs, cancellation);
    }

    /** Dynamic programming over the subsets. Gives null if there is no order without a cross product. */
    private static @Nullable JoinTree exhaustive(JoinCosts costs) {
        @Nullable JoinTree[] best = new JoinTree[1 << costs.size()];
        for (int set = 1; set < best.length; set++) {
            if (Integer.bitCount(set) == 1) {
                best[set] = costs.leaf(Integer.numberOfTrailingZeros(set));
            }
            for (int part = (set - 1) & set; part != 0; part = (part - 1) & set) {
                JoinTree left = best[part];
                JoinTree right = best[set & ~part];
                JoinTree joined = left == null || right == null ? null : costs.join(left, right, false);
                JoinTree known = best[set];
                if (joined != null && (known == null || joined.cost() < known.cost())) {
                    best[set] = joined;
                }
            }
        }
        return best[best.length - 1];
    }

    /** Always makes the join with the fewest rows next, and cross products last. */
    private static JoinTree greedy(JoinCosts costs, Cancellation cancellation) {
        List<JoinTree> trees = new ArrayList<>(
                IntStream.range(0, costs.size()).mapToObj(costs::leaf).toList());
        while (trees.size() > 1) {
            cancellation.check();
            JoinTree linked = smallestJoin(costs, trees, false);
            JoinTree next = linked != null ? linked : requireNonNull(smallestJoin(costs, trees, true));
            trees.removeIf(tree -> (tree.members() & next.members()) != 0);
            trees.add(next);
        }
        return trees.getFirst();
    }

    private static @Nullable JoinTree smallestJoin(JoinCosts costs, List<JoinTree> trees, boolean allowsProduct) {
        JoinTree best = null;
        for (JoinTree left : trees) {
            for (JoinTree right : trees) {
                JoinTree joined = left.members() == right.members() ? null : costs.join(left, right, allowsProduct);
                if (joined != null
                        && (best == null
                                || joined.rows() < best.rows()
                                || (joined.rows() == best.rows() && joined.cost() < best.cost()))) {
                    best = joined;
                }
            }
        }
        return best;
    }
}

package dev.silt.engine.spill;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.join.JoinBuild;
import dev.silt.engine.join.JoinSides;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinNode.Side;
import dev.silt.engine.plan.JoinType;
import java.util.List;
import java.util.function.Consumer;

/**
 * Joins two sides on disk that no hash can split: one is held a block at a time, and all of the other passes each block.
 * A block must see all that decides its rows' fate, so an outer join holds the side whose rows it keeps.
 */
final class BlockJoin {
    private static final Sink DISCARD = _ -> _ -> {};

    private final Spills spills;
    private final JoinNode node;
    private final Expression residual;
    private final EvaluationContext context;
    private final Sink output;

    BlockJoin(Spills spills, JoinNode node, Expression residual, EvaluationContext context, Sink output) {
        this.spills = spills;
        this.node = node;
        this.residual = residual;
        this.context = context;
        this.output = output;
    }

    void run(Spool build, Spool probe) {
        boolean buildsLeft = node.build() == Side.LEFT;
        Spool left = buildsLeft ? build : probe;
        Spool right = buildsLeft ? probe : build;
        switch (node.type()) {
            case INNER -> pass(JoinType.INNER, node.build(), build, probe, output);
            case LEFT -> pass(JoinType.LEFT, Side.LEFT, left, right, output);
            case RIGHT -> pass(JoinType.RIGHT, Side.RIGHT, right, left, output);
            case FULL -> {
                pass(JoinType.LEFT, Side.LEFT, left, right, output);
                pass(JoinType.RIGHT, Side.RIGHT, right, left, DISCARD);
            }
            case SEMI, ANTI, MARK -> {
                if (buildsLeft) {
                    pass(node.type(), Side.LEFT, left, right, output);
                } else {
                    sift(right, left);
                }
            }
            case SINGLE -> {
                // Only one table over all the rows notices a second match.
                try (QueryContext scope = spills.query().scope()) {
                    JoinBuild join = new JoinBuild(scope, new JoinSides(node), right.load(scope), residual, context);
                    left.into(join.probe(output));
                }
            }
        }
    }

    /** The pairs go to {@code pairs}, and the held rows that are due by themselves to the output. */
    private void pass(JoinType type, Side side, Spool held, Spool passing, Sink pairs) {
        forEachBlock(type, side, held, join -> {
            if (join.needsProbe()) {
                passing.into(join.probe(pairs));
            }
            join.finish(output);
        });
    }

    private void sift(Spool right, Spool left) {
        try (Sieve sieve = new Sieve(spills, node.type(), left, output)) {
            forEachBlock(JoinType.MARK, Side.RIGHT, right, sieve::pass);
            sieve.finish();
        }
    }

    private void forEachBlock(JoinType type, Side side, Spool held, Consumer<JoinBuild> action) {
        JoinSides sides = new JoinSides(new JoinNode(
                type, node.left(), node.right(), node.keys(), node.residual(), side, node.estimatedRows()));
        List<Frame> frames = held.frames();
        for (int from = 0, to; from < frames.size(); from = to) {
            try (QueryContext scope = spills.query().scope()) {
                to = endOfBlock(scope, frames, from);
                RowCollector block = held.only(frames.subList(from, to)).load(scope);
                JoinBuild join = new JoinBuild(scope, sides, block, residual, context);
                scope.memory().settle();
                action.accept(join);
            }
        }
    }

    private int endOfBlock(QueryContext scope, List<Frame> frames, int from) {
        long bytes = 0;
        long rows = 0;
        for (int next = from; next < frames.size(); next++) {
            bytes += frames.get(next).memoryBytes();
            rows += frames.get(next).rows();
            if (!spills.fits(scope, Footprint.JOIN, bytes, rows)) {
                return Math.max(next, from + 1);
            }
        }
        return frames.size();
    }
}

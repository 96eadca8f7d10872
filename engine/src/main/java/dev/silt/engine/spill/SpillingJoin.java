package dev.silt.engine.spill;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.join.JoinBuild;
import dev.silt.engine.join.JoinSides;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.ColumnFilter;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.type.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Joins in memory, or else splits both sides by the hash of their keys and joins part by part. What no hash can split
 * goes to {@link BlockJoin}.
 */
public final class SpillingJoin {
    private final Spills spills;
    private final JoinNode node;
    private final JoinSides sides;
    private final Expression residual;
    private final EvaluationContext context;
    private final Sink output;

    public SpillingJoin(
            Spills spills,
            JoinSides sides,
            JoinNode node,
            Expression residual,
            EvaluationContext context,
            Sink output) {
        this.spills = spills;
        this.sides = sides;
        this.node = node;
        this.residual = residual;
        this.context = context;
        this.output = output;
    }

    /** The probe side runs at most once, given the filters that the build side allows. */
    public void run(RowShape buildShape, Rows build, RowShape probeShape, Function<List<ColumnFilter>, Rows> probe) {
        try (Holding held = new Holding(spills, buildShape, Footprint.JOIN, () -> partitioner(true, 0))) {
            build.into(held);
            if (!held.overflowed()) {
                join(held.scope(), held.collector(), join -> probe.apply(join.probeFilters()));
                return;
            }
            spills.noteReordering();
            try (Spools builds = held.toDisk();
                    Spools probes = splitProbe(builds.whole(), probeShape, probe)) {
                joinEach(builds, probes, 1);
            }
        }
    }

    private Spools splitProbe(Spool build, RowShape shape, Function<List<ColumnFilter>, Rows> probe) {
        try (QueryContext scope = spills.query().scope()) {
            List<ColumnFilter> filters = new ArrayList<>();
            for (JoinKey key : node.keys()) {
                if (scope.uses(Technique.JOIN_FILTERS)
                        && !sides.keepsUnmatchedProbeRows()
                        && key.comparison() != JoinKey.Comparison.NULL_SAFE
                        && shape.types().get(column(key, false)).layout() == Layout.INT64) {
                    filters.add(new ColumnFilter(
                            column(key, false), new SpilledKeyFilter(build, column(key, true), scope)));
                }
            }
            return SpoolWriter.write(spills, shape, partitioner(false, 0), probe.apply(filters));
        }
    }

    private void joinEach(Spools builds, Spools probes, int depth) {
        for (int part = 0; part < builds.parts().size(); part++) {
            Spool build = builds.parts().get(part);
            Spool probe = probes.parts().get(part);
            if (probe.rows() == 0 && !sides.tracksBuildRows()) {
                continue;
            }
            try (QueryContext scope = spills.query().scope()) {
                if (spills.fits(scope, Footprint.JOIN, build)) {
                    join(scope, build.load(scope), _ -> probe);
                } else if (builds.maySplit(build, depth)) {
                    split(build, probe, depth);
                } else {
                    new BlockJoin(spills, node, residual, context, output).run(build, probe);
                }
            }
        }
    }

    private void split(Spool build, Spool probe, int depth) {
        try (Spools builds = SpoolWriter.write(spills, build.shape(), partitioner(true, depth), build);
                Spools probes = SpoolWriter.write(spills, probe.shape(), partitioner(false, depth), probe)) {
            joinEach(builds, probes, depth + 1);
        }
    }

    private void join(QueryContext scope, RowCollector build, Function<JoinBuild, Rows> probe) {
        JoinBuild join = new JoinBuild(scope, sides, build, residual, context);
        if (join.needsProbe()) {
            Rows rows = probe.apply(join);
            scope.memory().settle();
            rows.into(join.probe(output));
        }
        join.finish(output);
    }

    /** A NULL in a null-aware key bears on the rows of every hash, so such keys split nothing. */
    private Partitioner partitioner(boolean ofBuild, int depth) {
        return spills.byHash(
                node.keys().stream()
                        .filter(key -> key.comparison() != JoinKey.Comparison.NULL_AWARE)
                        .map(key -> column(key, ofBuild))
                        .toList(),
                depth);
    }

    private int column(JoinKey key, boolean ofBuild) {
        return ofBuild == (node.build() == JoinNode.Side.RIGHT) ? key.right() : key.left();
    }
}

package dev.silt.engine.spill;

import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.window.Windows;

/** Runs a window in memory, or else deals its partitions out on disk. Each partition must fit by itself. */
public final class SpillingWindow {
    private final Spills spills;
    private final WindowNode node;
    private final Sink output;

    public SpillingWindow(Spills spills, WindowNode node, Sink output) {
        this.spills = spills;
        this.node = node;
        this.output = output;
    }

    public void run(RowShape shape, Rows input) {
        if (node.partitionBy().isEmpty()) {
            try (QueryContext scope = spills.query().scope()) {
                RowCollector collector = new RowCollector(scope, shape.types(), shape.columns());
                input.into(collector);
                compute(scope, collector);
            }
            return;
        }
        try (Holding held = new Holding(spills, shape, Footprint.WINDOW, () -> spills.byHash(node.partitionBy(), 0))) {
            input.into(held);
            if (held.overflowed()) {
                computeEach(held.toDisk(), 1);
            } else {
                compute(held.scope(), held.collector());
            }
        }
    }

    private void computeEach(Spools spools, int depth) {
        try (spools) {
            for (Spool part : spools.parts()) {
                try (QueryContext scope = spills.query().scope()) {
                    if (spills.fits(scope, Footprint.WINDOW, part) || !spools.maySplit(part, depth)) {
                        compute(scope, part.load(scope));
                    } else {
                        Partitioner partitioner = spills.byHash(node.partitionBy(), depth);
                        computeEach(SpoolWriter.write(spills, part.shape(), partitioner, part), depth + 1);
                    }
                }
            }
        }
    }

    private void compute(QueryContext scope, RowCollector collector) {
        new Windows(scope, node, collector.finish(false)).emit(output);
    }
}

package dev.silt.sql.algebra;

import dev.silt.engine.plan.PlanNode;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelWriter;

/** A source of rows: a table, a list of values, a series or a system table. */
public final class LeafRel extends AbstractRelNode {
    private final PlanNode node;

    LeafRel(RelOptCluster cluster, PlanNode node) {
        super(cluster, cluster.traitSet());
        this.node = node;
        this.rowType = Rex.rowType(node.types());
    }

    public PlanNode node() {
        return node;
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return writer.item("leaf", getId());
    }
}

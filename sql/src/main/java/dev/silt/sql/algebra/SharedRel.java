package dev.silt.sql.algebra;

import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.SingleRel;

/** A relation that a query may use several times, such as a WITH query. No rule moves anything into it. */
public final class SharedRel extends SingleRel {
    private final int sharedId;
    private final boolean gate;

    SharedRel(RelNode input, int sharedId, boolean gate) {
        super(input.getCluster(), input.getTraitSet(), input);
        this.sharedId = sharedId;
        this.gate = gate;
    }

    /** Whether {@link Algebra#gate} made it. */
    public static boolean isGate(RelNode rel) {
        return rel instanceof SharedRel shared && shared.gate;
    }

    public int sharedId() {
        return sharedId;
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new SharedRel(inputs.getFirst(), sharedId, gate);
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer).item("shared", sharedId);
    }
}

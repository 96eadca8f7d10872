package dev.silt.sql.algebra;

import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.type.RelDataType;

/** UNION ALL of inputs that already agree in type, which spares Calcite from finding a common one. */
final class UnionAllRel extends Union {
    UnionAllRel(List<RelNode> inputs) {
        super(inputs.getFirst().getCluster(), inputs.getFirst().getTraitSet(), List.of(), inputs, true);
    }

    @Override
    protected RelDataType deriveRowType() {
        return getInput(0).getRowType();
    }

    @Override
    public SetOp copy(RelTraitSet traits, List<RelNode> newInputs, boolean keepsRepeats) {
        return new UnionAllRel(newInputs);
    }
}

package dev.silt.sql.algebra;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;

/** The joins that Calcite's rules must not treat as their own: single, mark, and the anti join of NOT IN. */
public final class SubqueryJoin extends BiRel {
    private final JoinType type;
    private final List<Expression> conditions;
    private final List<Expression> membership;

    SubqueryJoin(JoinParts parts) {
        super(parts.left().getCluster(), parts.left().getTraitSet(), parts.left(), parts.right());
        this.type = parts.type();
        this.conditions = List.copyOf(parts.conditions());
        this.membership = List.copyOf(parts.membership());
    }

    JoinParts parts() {
        return new JoinParts(type, left, right, conditions, membership);
    }

    @Override
    protected RelDataType deriveRowType() {
        List<DataType> types = new ArrayList<>(Algebra.types(left));
        if (type.hasRightColumns()) {
            types.addAll(Algebra.types(right));
        } else if (type == JoinType.MARK) {
            types.add(DataType.BOOLEAN);
        }
        return Rex.rowType(types);
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new SubqueryJoin(parts().withInputs(inputs.getFirst(), inputs.getLast()));
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer)
                .item("type", type)
                .item("on", conditions)
                .item("in", membership);
    }
}

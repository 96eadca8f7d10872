package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.plan.PlanNode;
import dev.silt.sql.algebra.Algebra;
import java.util.List;

/** A node of a plan, with what is expected of it and of its inputs. */
record Step(PlanNode node, Estimate estimate, List<Step> inputs) {
    double rows() {
        return estimate.rows();
    }

    int width() {
        return estimate.columns().size();
    }

    Facts facts() {
        return estimate.facts();
    }

    Step input() {
        return inputs.getFirst();
    }

    List<Expression> columns() {
        return Algebra.columns(node.types());
    }
}

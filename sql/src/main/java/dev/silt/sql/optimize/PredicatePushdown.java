package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.algebra.Trees;
import java.util.List;
import java.util.function.Predicate;
import org.apache.calcite.plan.RelOptCostImpl;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelRule;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilderFactory;

/** Calcite's rules that move conditions down, with ours for the nodes that it does not know. */
final class PredicatePushdown {
    private static final RelBuilderFactory BUILDERS = RelBuilder.proto(RelBuilder.Config.DEFAULT
            .withSimplify(false)
            .withSimplifyValues(false)
            .withBloat(-1));

    private static final HepProgram PROGRAM = HepProgram.builder()
            .addRuleCollection(List.of(
                    overFilter(CoreRules.FILTER_MERGE.config, Filter.class, _ -> true),
                    overFilter(CoreRules.FILTER_PROJECT_TRANSPOSE.config, Project.class, _ -> true),
                    overFilter(CoreRules.FILTER_INTO_JOIN.config, Join.class, _ -> true),
                    overFilter(CoreRules.FILTER_SET_OP_TRANSPOSE.config, Union.class, _ -> true),
                    // A condition without columns must not pass an aggregate that makes a row out of nothing.
                    overFilter(
                            CoreRules.FILTER_AGGREGATE_TRANSPOSE.config,
                            Aggregate.class,
                            aggregate -> !aggregate.hasEmptyGroup()),
                    CoreRules.JOIN_CONDITION_PUSH
                            .config
                            .withRelBuilderFactory(BUILDERS)
                            .toRule(),
                    new FilterTransposeRule()))
            .build();

    private PredicatePushdown() {}

    static RelNode apply(RelNode rel, Cancellation cancellation) {
        if (Trees.nodes(rel, _ -> false).stream().noneMatch(PredicatePushdown::hasMovableCondition)) {
            return rel;
        }
        HepPlanner planner = new HepPlanner(PROGRAM, null, true, null, RelOptCostImpl.FACTORY) {
            @Override
            public void onCopy(RelNode original, RelNode copy) {
                cancellation.check();
            }

            @Override
            public void checkCancel() {
                cancellation.check();
            }
        };
        try {
            planner.setRoot(rel);
            return withoutRightJoins(planner.findBestExp());
        } catch (RuntimeException e) {
            // Calcite may wrap what is thrown inside a rule.
            cancellation.check();
            throw e;
        }
    }

    /** The rules make a right join of a full one whose right NULLs are rejected, but later passes know only left ones. */
    private static RelNode withoutRightJoins(RelNode original) {
        RelNode rel = Algebra.mapInputs(original, PredicatePushdown::withoutRightJoins);
        if (!(rel instanceof Join calcite) || calcite.getJoinType() != JoinRelType.RIGHT) {
            return rel;
        }
        JoinParts join = JoinParts.of(rel);
        List<Expression> swapped = Conditions.concat(
                Conditions.shift(Algebra.columns(join.left()), Algebra.width(join.right())),
                Algebra.columns(join.right()));
        return Algebra.project(
                Algebra.join(
                        JoinType.LEFT,
                        /* left= */ join.right(),
                        /* right= */ join.left(),
                        Conditions.inline(join.conditions(), swapped)),
                swapped);
    }

    private static boolean hasMovableCondition(RelNode rel) {
        return rel instanceof Join || (rel instanceof Filter filter && !(filter.getInput() instanceof LeafRel));
    }

    private static <R extends RelNode> RelOptRule overFilter(RelRule.Config rule, Class<R> input, Predicate<R> test) {
        return rule.withRelBuilderFactory(BUILDERS)
                .withOperandSupplier(top -> top.operand(Filter.class)
                        .predicate(filter -> !Trees.isVolatile(filter))
                        .oneInput(below -> below.operand(input)
                                .predicate(rel -> !Trees.isVolatile(rel) && test.test(rel))
                                .anyInputs()))
                .toRule();
    }
}

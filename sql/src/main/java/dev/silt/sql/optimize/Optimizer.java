package dev.silt.sql.optimize;

import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.table.Table;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.algebra.SharedRel;
import dev.silt.sql.algebra.Trees;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;

/** Turns one statement's algebra into a plan: first Calcite's rule passes, then the choices that need costs. */
public final class Optimizer {
    private static final int MAX_INFERENCE_ROUNDS = 4;

    private final Function<String, Table> tables;
    private final Set<Rewrite> disabled;
    private final Cancellation cancellation;
    private final Algebra algebra = new Algebra();
    private final Steps steps = new Steps();
    private final Map<Integer, Integer> uses = new HashMap<>();
    private final Map<Integer, RelNode> resolved = new HashMap<>();
    private final IdentityHashMap<PlanNode, Step> sharedSteps = new IdentityHashMap<>();

    public Optimizer(Function<String, Table> tables, Set<Rewrite> disabled, Cancellation cancellation) {
        this.cancellation = cancellation;
        this.tables = tables;
        this.disabled = disabled;
    }

    public PlanNode optimize(RelNode rel) {
        countUses(rel);
        return ColumnPruning.prune(plan(resolveShared(rel)).node(), cancellation);
    }

    private Step plan(RelNode rel) {
        RelNode rewritten = rel;
        if (!disabled.contains(Rewrite.PREDICATE_PUSHDOWN)) {
            rewritten = PredicatePushdown.apply(rewritten, cancellation);
            for (int round = 0;
                    round < MAX_INFERENCE_ROUNDS && !disabled.contains(Rewrite.PREDICATE_INFERENCE);
                    round++) {
                RelNode inferred = new PredicateInference(round == 0, cancellation).apply(rewritten);
                if (inferred.equals(rewritten)) {
                    break;
                }
                rewritten = PredicatePushdown.apply(inferred, cancellation);
            }
        }
        return new Lowering(steps, disabled, cancellation, this::leaf).lower(rewritten);
    }

    private Step leaf(PlanNode node) {
        Step shared = sharedSteps.get(node);
        if (shared != null) {
            return shared;
        }
        return new Step(
                node,
                node instanceof ScanNode scan ? Estimate.of(tables.apply(scan.table())) : Estimate.unknown(node),
                List.of());
    }

    private void countUses(RelNode rel) {
        if (!(rel instanceof SharedRel shared) || uses.merge(shared.sharedId(), 1, Integer::sum) == 1) {
            rel.getInputs().forEach(this::countUses);
        }
    }

    /** Inlines each shared relation, or plans it apart and leaves a leaf in its place. */
    private RelNode resolveShared(RelNode rel) {
        if (!(rel instanceof SharedRel shared)) {
            return Algebra.mapInputs(rel, this::resolveShared);
        }
        RelNode known = resolved.get(shared.sharedId());
        if (known == null) {
            known = resolveShared(shared.getInput());
            boolean worthSharing = !disabled.contains(Rewrite.SHARED_SUBPLANS) && !isScan(known);
            if (uses.getOrDefault(shared.sharedId(), 1) > 1 && (worthSharing || Trees.mayVary(known))) {
                Step step = steps.share(plan(known));
                sharedSteps.put(step.node(), step);
                known = algebra.leaf(step.node());
            }
            resolved.put(shared.sharedId(), known);
        }
        return known;
    }

    /** Scanning again is cheaper than storing the rows, and lets each use filter them in its own way. */
    private static boolean isScan(RelNode rel) {
        return rel instanceof LeafRel || ((rel instanceof Project || rel instanceof Filter) && isScan(rel.getInput(0)));
    }
}

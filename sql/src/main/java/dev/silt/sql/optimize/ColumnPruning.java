package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.ExternalNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinKey;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.LimitNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.TopNNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowNode;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Removes the columns and calls that nothing reads, so that a plan shows and carries only what it needs. */
final class ColumnPruning {
    /** A node, and the old position of each column that it still has. */
    private record Pruned(PlanNode node, List<Integer> columns) {
        int position(int oldColumn) {
            return columns.indexOf(oldColumn);
        }

        Expression remap(Expression expression) {
            return Expressions.remap(expression, this::position);
        }
    }

    /** For each shared subplan, what its uses read together. */
    private final Map<Integer, BitSet> sharedNeeds = new HashMap<>();

    private final Map<Integer, Pruned> shared = new HashMap<>();
    private final Cancellation cancellation;
    private boolean needsGrew;

    private ColumnPruning(Cancellation cancellation) {
        this.cancellation = cancellation;
    }

    static PlanNode prune(PlanNode plan, Cancellation cancellation) {
        ColumnPruning pruning = new ColumnPruning(cancellation);
        BitSet all = new BitSet();
        all.set(0, plan.types().size());
        // A later use of a shared subplan may need more than an earlier one, which then has to be pruned again.
        while (true) {
            pruning.needsGrew = false;
            pruning.shared.clear();
            PlanNode pruned = pruning.exactly(plan, all);
            if (!pruning.needsGrew) {
                return pruned;
            }
        }
    }

    private PlanNode exactly(PlanNode node, BitSet needed) {
        Pruned pruned = prune(node, needed);
        List<Integer> wanted = list(needed);
        List<Expression> columns = Algebra.columns(pruned.node().types());
        return pruned.columns().equals(wanted)
                ? pruned.node()
                : new ProjectNode(
                        pruned.node(),
                        wanted.stream()
                                .map(column -> columns.get(pruned.position(column)))
                                .toList());
    }

    private Pruned prune(PlanNode node, BitSet needed) {
        cancellation.check();
        return switch (node) {
            case ScanNode scan -> scan(scan, needed);
            case ValuesNode _, SeriesNode _, ExternalNode _ ->
                new Pruned(node, Algebra.range(node.types().size()));
            case FilterNode filter -> {
                Pruned input = prune(filter.input(), plus(needed, Expressions.inputs(filter.condition()).stream()));
                yield new Pruned(
                        new FilterNode(input.node(), input.remap(filter.condition()), node.estimatedRows()),
                        input.columns());
            }
            case ProjectNode project -> project(project, needed);
            case JoinNode join -> join(join, needed);
            case AggregateNode aggregate -> aggregate(aggregate, needed);
            case WindowNode window -> window(window, needed);
            case SortNode sort -> {
                Pruned input =
                        prune(sort.input(), plus(needed, sort.keys().stream().mapToInt(SortKey::column)));
                yield new Pruned(
                        new SortNode(input.node(), Calls.remapKeys(sort.keys(), input::position)), input.columns());
            }
            case TopNNode top -> {
                Pruned input =
                        prune(top.input(), plus(needed, top.keys().stream().mapToInt(SortKey::column)));
                List<SortKey> keys = Calls.remapKeys(top.keys(), input::position);
                yield new Pruned(
                        new TopNNode(input.node(), keys, top.offset(), top.limit(), node.estimatedRows()),
                        input.columns());
            }
            case LimitNode limit -> {
                Pruned input = prune(limit.input(), needed);
                yield new Pruned(
                        new LimitNode(input.node(), limit.offset(), limit.limit(), node.estimatedRows()),
                        input.columns());
            }
            case UnionAllNode union ->
                new Pruned(
                        new UnionAllNode(union.inputs().stream()
                                .map(input -> exactly(input, needed))
                                .toList()),
                        list(needed));
            case SharedNode use -> shared(use, needed);
        };
    }

    private static Pruned scan(ScanNode scan, BitSet needed) {
        Expression filter = scan.filter();
        List<Integer> kept = list(filter == null ? needed : plus(needed, Expressions.inputs(filter).stream()));
        return new Pruned(
                new ScanNode(
                        scan.table(),
                        kept.stream().map(scan.columns()::get).toList(),
                        kept.stream().map(scan.types()::get).toList(),
                        filter == null ? null : Expressions.remap(filter, kept::indexOf),
                        scan.estimatedRows()),
                kept);
    }

    private Pruned project(ProjectNode project, BitSet needed) {
        List<Expression> kept =
                needed.stream().mapToObj(project.expressions()::get).toList();
        Pruned input = prune(
                project.input(),
                plus(new BitSet(), kept.stream().flatMapToInt(each -> Expressions.inputs(each).stream())));
        List<Expression> expressions = kept.stream().map(input::remap).toList();
        boolean changesNothing = expressions.equals(Algebra.columns(input.node().types()));
        return new Pruned(changesNothing ? input.node() : new ProjectNode(input.node(), expressions), list(needed));
    }

    private Pruned join(JoinNode join, BitSet needed) {
        int width = join.left().types().size();
        Expression residual = join.residual();
        BitSet read = join.type().hasRightColumns() ? needed : needed.get(0, width);
        read = residual == null ? read : plus(read, Expressions.inputs(residual).stream());
        Pruned left =
                prune(join.left(), plus(read.get(0, width), join.keys().stream().mapToInt(JoinKey::left)));
        Pruned right = prune(
                join.right(),
                plus(read.get(width, Integer.MAX_VALUE), join.keys().stream().mapToInt(JoinKey::right)));
        List<Integer> both = Conditions.concat(left.columns(), Calls.remap(right.columns(), column -> column + width));
        List<JoinKey> keys = join.keys().stream()
                .map(key -> new JoinKey(left.position(key.left()), right.position(key.right()), key.comparison()))
                .toList();
        PlanNode node = new JoinNode(
                join.type(),
                left.node(),
                right.node(),
                keys,
                residual == null ? null : Expressions.remap(residual, both::indexOf),
                join.build(),
                join.estimatedRows());
        List<Integer> mark = join.type() == JoinType.MARK ? List.of(width) : List.of();
        return new Pruned(node, join.type().hasRightColumns() ? both : Conditions.concat(left.columns(), mark));
    }

    private Pruned aggregate(AggregateNode aggregate, BitSet needed) {
        int keyCount = aggregate.keys().size();
        List<Integer> kept = list(plus(needed, IntStream.range(0, keyCount)));
        List<AggregateCall> calls = kept.stream()
                .skip(keyCount)
                .map(column -> aggregate.calls().get(column - keyCount))
                .toList();
        BitSet read = plus(new BitSet(), aggregate.keys().stream().mapToInt(Integer::intValue));
        calls.forEach(call -> read.or(Calls.inputs(call)));
        Pruned input = prune(aggregate.input(), read);
        PlanNode node = new AggregateNode(
                input.node(),
                Calls.remap(aggregate.keys(), input::position),
                aggregate.groupingSets().stream()
                        .map(set -> Calls.remap(set, input::position))
                        .toList(),
                calls.stream().map(call -> Calls.remap(call, input::position)).toList(),
                aggregate.estimatedRows());
        return new Pruned(node, kept);
    }

    private Pruned window(WindowNode window, BitSet needed) {
        int width = window.input().types().size();
        List<Integer> results =
                needed.stream().filter(column -> column >= width).boxed().toList();
        if (results.isEmpty()) {
            return prune(window.input(), needed);
        }
        List<WindowCall> calls = results.stream()
                .map(column -> window.calls().get(column - width))
                .toList();
        BitSet read = plus(needed.get(0, width), window.orderBy().stream().mapToInt(SortKey::column));
        window.partitionBy().forEach(read::set);
        calls.forEach(call -> read.or(Calls.inputs(call)));
        Pruned input = prune(window.input(), read);
        PlanNode node = new WindowNode(
                input.node(),
                Calls.remap(window.partitionBy(), input::position),
                Calls.remapKeys(window.orderBy(), input::position),
                calls.stream().map(call -> Calls.remap(call, input::position)).toList());
        return new Pruned(node, Conditions.concat(input.columns(), results));
    }

    private Pruned shared(SharedNode use, BitSet needed) {
        BitSet before = sharedNeeds.getOrDefault(use.id(), needed);
        BitSet all = plus(before, needed.stream());
        sharedNeeds.put(use.id(), all);
        Pruned known = shared.get(use.id());
        if (known == null || !all.equals(before)) {
            needsGrew |= known != null;
            known = new Pruned(new SharedNode(use.id(), exactly(use.input(), all)), list(all));
            shared.put(use.id(), known);
        }
        return known;
    }

    private static BitSet plus(BitSet columns, IntStream more) {
        BitSet all = (BitSet) columns.clone();
        more.forEach(all::set);
        return all;
    }

    private static List<Integer> list(BitSet columns) {
        return columns.stream().boxed().toList();
    }
}

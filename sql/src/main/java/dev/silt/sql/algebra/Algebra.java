package dev.silt.sql.algebra;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowFunction;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Builds Calcite's relational expressions from the engine's scalar ones. One instance serves one statement. */
public final class Algebra {
    private final RelOptCluster cluster =
            RelOptCluster.create(new HepPlanner(HepProgram.builder().build()), Rex.BUILDER);
    private int sharedCount;

    public RelNode leaf(PlanNode node) {
        return new LeafRel(cluster, node);
    }

    /** One row without columns. */
    public RelNode singleRow() {
        return leaf(new ValuesNode(List.of(), List.of(List.of())));
    }

    public RelNode share(RelNode rel) {
        return rel instanceof SharedRel ? rel : new SharedRel(rel, ++sharedCount, false);
    }

    /** A shared relation of the same kind over another input, which the original's other uses do not see. */
    public RelNode shareLike(SharedRel original, RelNode input) {
        return new SharedRel(input, ++sharedCount, SharedRel.isGate(original));
    }

    /** One row that holds TRUE, or no row if there are none of these. It only saves work, so it may be opened wider. */
    public RelNode gate(RelNode rows) {
        return new SharedRel(distinct(project(rows, List.of(Expression.TRUE))), ++sharedCount, true);
    }

    public static int width(RelNode rel) {
        return rel.getRowType().getFieldCount();
    }

    public static List<DataType> types(RelNode rel) {
        return rel.getRowType().getFieldList().stream()
                .map(field -> Rex.type(field.getType()))
                .toList();
    }

    public static Expression.Input column(RelNode rel, int index) {
        return new Expression.Input(
                index, Rex.type(rel.getRowType().getFieldList().get(index).getType()));
    }

    public static Expression.Input lastColumn(RelNode rel) {
        return column(rel, width(rel) - 1);
    }

    public static List<Expression> columns(RelNode rel) {
        return columns(types(rel));
    }

    public static List<Expression> columns(List<DataType> types) {
        return IntStream.range(0, types.size())
                .<Expression>mapToObj(index -> new Expression.Input(index, types.get(index)))
                .toList();
    }

    public static List<Integer> range(int count) {
        return IntStream.range(0, count).boxed().toList();
    }

    public static RelNode filter(RelNode input, List<Expression> conditions) {
        // No rule moves a volatile condition, so it gets a filter of its own, where it holds no other back.
        Map<Boolean, List<Expression>> byVolatility =
                Conditions.normalize(conditions).stream().collect(Collectors.partitioningBy(Expressions::isVolatile));
        RelNode rel = input;
        for (boolean isVolatile : List.of(false, true)) {
            List<Expression> conjuncts = requireNonNull(byVolatility.get(isVolatile));
            rel = conjuncts.isEmpty() ? rel : LogicalFilter.create(rel, Rex.condition(conjuncts));
        }
        return rel;
    }

    public static RelNode project(RelNode input, List<Expression> expressions) {
        if (expressions.equals(columns(input))) {
            return input;
        }
        List<Expression> folded = expressions.stream()
                .map(each -> ConstantFolder.fold(Coercion.resolve(each)))
                .toList();
        return LogicalProject.create(
                input,
                List.of(),
                folded.stream().map(Rex::of).toList(),
                Rex.rowType(folded.stream().map(Expression::type).toList()),
                Set.of());
    }

    public static RelNode join(JoinType type, RelNode left, RelNode right, List<Expression> conditions) {
        return new JoinParts(type, left, right, conditions).build();
    }

    /** Groups by the input's first columns. The output is those, then the calls. */
    public static RelNode aggregate(RelNode input, int keyCount, List<AggregateCall> calls) {
        List<Expression> columns = columns(input);
        List<Expression> keys = columns.subList(0, keyCount);
        List<Expression> comparable = keys.stream().map(Forms::sortKey).toList();
        if (comparable.equals(keys)) {
            return aggregate(input, keyCount, List.of(range(keyCount)), calls);
        }
        // Equal intervals may be written differently: group by their lengths, and show any one of them.
        List<AggregateCall> extended = new ArrayList<>();
        range(keyCount).forEach(key -> extended.add(AggregateCall.of(AggregateFunction.ANY_VALUE, keyCount + key)));
        calls.forEach(call -> extended.add(Calls.remap(call, column -> column + keyCount)));
        RelNode grouped = aggregate(
                project(input, Conditions.concat(comparable, columns)), keyCount, List.of(range(keyCount)), extended);
        return project(grouped, columns(grouped).subList(keyCount, width(grouped)));
    }

    /** The sets are distinct, and together hold each key. */
    public static RelNode aggregate(RelNode input, int keyCount, List<List<Integer>> sets, List<AggregateCall> calls) {
        List<DataType> types = types(input);
        return LogicalAggregate.create(
                input,
                List.of(),
                ImmutableBitSet.range(keyCount),
                ImmutableBitSet.ORDERING.sortedCopy(
                        sets.stream().map(ImmutableBitSet::of).toList()),
                calls.stream().map(call -> EngineAggregate.wrap(call, types)).toList());
    }

    public static RelNode distinct(RelNode input) {
        return aggregate(input, width(input), List.of());
    }

    public static List<AggregateCall> calls(Aggregate aggregate) {
        return aggregate.getAggCallList().stream().map(EngineAggregate::unwrap).toList();
    }

    public static List<List<Integer>> groupingSets(Aggregate aggregate) {
        return aggregate.getGroupSets().stream().map(ImmutableBitSet::asList).toList();
    }

    public static RelNode window(RelNode input, List<Integer> partition, List<SortKey> order, List<WindowCall> calls) {
        return new WindowRel(input, partition, order, calls);
    }

    /** Adds a column that counts the rows of each partition from 1. */
    public static RelNode numberRows(RelNode input, List<Integer> partition, List<SortKey> order) {
        WindowCall call = new WindowCall.Positional(WindowFunction.ROW_NUMBER, List.of(), false, WindowFrame.DEFAULT);
        return window(input, partition, order, List.of(call));
    }

    public static RelNode sort(
            RelNode input, List<SortKey> keys, @Nullable Expression offset, @Nullable Expression limit) {
        if (keys.isEmpty() && offset == null && limit == null) {
            return input;
        }
        Set<Integer> seen = new HashSet<>();
        List<RelFieldCollation> fields = keys.stream()
                .filter(key -> seen.add(key.column()))
                .map(key -> new RelFieldCollation(
                        key.column(),
                        key.descending()
                                ? RelFieldCollation.Direction.DESCENDING
                                : RelFieldCollation.Direction.ASCENDING,
                        key.nullsFirst()
                                ? RelFieldCollation.NullDirection.FIRST
                                : RelFieldCollation.NullDirection.LAST))
                .toList();
        return LogicalSort.create(
                input,
                RelCollations.of(fields),
                offset == null ? null : Rex.of(offset),
                limit == null ? null : Rex.of(limit));
    }

    public static List<SortKey> keys(Sort sort) {
        return sort.getCollation().getFieldCollations().stream()
                .map(field -> new SortKey(
                        field.getFieldIndex(),
                        field.direction.isDescending(),
                        field.nullDirection == RelFieldCollation.NullDirection.FIRST))
                .toList();
    }

    public static @Nullable Expression offset(Sort sort) {
        return sort.offset == null ? null : Rex.expression(sort.offset);
    }

    public static @Nullable Expression limit(Sort sort) {
        return sort.fetch == null ? null : Rex.expression(sort.fetch);
    }

    /** The inputs have the same types. */
    public static RelNode unionAll(List<RelNode> inputs) {
        return inputs.size() == 1 ? inputs.getFirst() : new UnionAllRel(inputs);
    }

    /** The same node over rewritten inputs. */
    public static RelNode mapInputs(RelNode rel, UnaryOperator<RelNode> rewrite) {
        List<RelNode> inputs = new ArrayList<>();
        for (RelNode input : rel.getInputs()) {
            inputs.add(rewrite.apply(input));
        }
        return inputs.equals(rel.getInputs()) ? rel : rel.copy(rel.getTraitSet(), inputs);
    }
}

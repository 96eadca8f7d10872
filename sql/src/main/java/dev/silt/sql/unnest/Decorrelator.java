package dev.silt.sql.unnest;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Forms;
import dev.silt.engine.function.FunctionCatalog;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.type.DataType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.ProjectionBuilder;
import dev.silt.sql.algebra.Rex;
import dev.silt.sql.algebra.SharedRel;
import dev.silt.sql.algebra.Trees;
import dev.silt.sql.algebra.WindowRel;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Lifts a subquery's outer references to its top, where they become a join's condition.
 *
 * <p>Conditions rise freely through filters, projections and joins. Equalities also rise through aggregates, windows and
 * limits, by becoming keys of the groups or partitions. Where that fails, the subquery is joined with the domain (the
 * distinct outer values), which turns any correlation into such equalities, as in Neumann and Kemper's "Unnesting
 * Arbitrary Queries".
 */
final class Decorrelator {
    /** A relation whose leading columns are the keys, each equal to an outer value; the subquery's columns follow. */
    private record Keyed(RelNode rel, List<Equality> keys) {
        int count() {
            return keys.size();
        }

        /** The subquery for a relation that starts with the same keys. */
        Unnested over(RelNode result) {
            List<Expression> columns = Algebra.columns(result);
            return new Unnested(
                    result, keys.stream().map(Equality::condition).toList(), columns.subList(count(), columns.size()));
        }
    }

    /** A shared relation that is correlated is copied for each use, which nesting can multiply. */
    private static final int MAX_VISITS = 5000;

    private final Algebra algebra;
    private final OuterRow outer;
    private final IdentityHashMap<RelNode, RelNode> widened = new IdentityHashMap<>();
    private final Map<Integer, Unnested> varying = new HashMap<>();
    private int visited;

    Decorrelator(Algebra algebra, OuterRow outer) {
        this.algebra = algebra;
        this.outer = outer;
    }

    /** Opens each gate inside for all outer rows if it is open for one, or else its tables would be read once for each. */
    RelNode widenGates(RelNode rel) {
        RelNode known = widened.get(rel);
        if (known == null) {
            known = Algebra.mapInputs(rel, this::widenGates);
            if (SharedRel.isGate(known) && outer.isReadBy(known.getInput(0))) {
                known = algebra.gate(withDomain(unnest(known.getInput(0))));
            }
            widened.put(rel, known);
        }
        return known;
    }

    Unnested unnest(RelNode rel) {
        if (++visited > MAX_VISITS) {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "the correlated subqueries are too intricate to plan");
        } else if (!outer.isReadBy(rel)) {
            return new Unnested(rel, List.of(), Algebra.columns(rel));
        }
        return switch (rel) {
            case Project project -> {
                Unnested input = settled(unnest(project.getInput()));
                yield input.withOutputs(Conditions.inline(Rex.expressions(project.getProjects()), input.outputs()));
            }
            case Filter filter -> filter(rows(filter.getInput()), Rex.conjuncts(filter.getCondition()));
            case SharedRel shared -> shared(shared);
            case Aggregate aggregate -> aggregate(aggregate);
            case WindowRel window -> window(window);
            case Sort sort -> sort(sort);
            case Union union ->
                fromDomain(Algebra.unionAll(union.getInputs().stream()
                        .map(input -> withDomain(unnest(input)))
                        .toList()));
            case BiRel join -> join(JoinParts.of(join));
            default -> throw unsupported("generate_series with arguments from another table");
        };
    }

    /** As {@link #unnest}, but never total. */
    Unnested rows(RelNode rel) {
        Unnested unnested = settled(unnest(rel));
        return unnested.total() ? fromDomain(withDomain(unnested)) : unnested;
    }

    /** The same rows, with outputs that are plain columns. */
    Unnested materialize(Unnested input) {
        if (outer.isReadBy(input.outputs())) {
            return fromDomain(withDomain(input));
        }
        ProjectionBuilder projection = new ProjectionBuilder(Algebra.columns(input.rel()));
        List<Expression> outputs =
                input.outputs().stream().<Expression>map(projection::reference).toList();
        return new Unnested(Algebra.project(input.rel(), projection.columns()), input.conditions(), outputs);
    }

    /** Computes volatile outputs, which would otherwise be computed anew by each expression that reads them. */
    private Unnested settled(Unnested input) {
        return input.outputs().stream().anyMatch(Expressions::isVolatile) ? fromDomain(withDomain(input)) : input;
    }

    /** Each use gets a copy, unless copies might differ. */
    private Unnested shared(SharedRel shared) {
        if (!Trees.mayVary(shared)) {
            return unnest(shared.getInput());
        }
        Unnested known = varying.get(shared.sharedId());
        if (known == null) {
            known = fromDomain(algebra.share(withDomain(unnest(shared.getInput()))));
            varying.put(shared.sharedId(), known);
        }
        return known;
    }

    private Unnested filter(Unnested input, List<Expression> conditions) {
        List<Expression> lifted = new ArrayList<>(input.conditions());
        List<Expression> kept = new ArrayList<>();
        for (Expression condition : Conditions.normalize(Conditions.inline(conditions, input.outputs()))) {
            (outer.isReadBy(condition) ? lifted : kept).add(condition);
        }
        return new Unnested(Algebra.filter(input.rel(), kept), lifted, input.outputs());
    }

    private Unnested aggregate(Aggregate aggregate) {
        Keyed input = keyed(rows(aggregate.getInput()), usedColumns(aggregate));
        int count = input.count();
        int keyCount = count + aggregate.getGroupCount();
        List<AggregateCall> calls = Algebra.calls(aggregate).stream()
                .map(call -> Calls.remap(call, column -> column + count))
                .toList();
        List<List<Integer>> sets = Algebra.groupingSets(aggregate).stream()
                .map(set -> Conditions.concat(Algebra.range(count), Calls.remap(set, key -> key + count)))
                .toList();
        Unnested grouped = input.over(Algebra.aggregate(input.rel(), keyCount, sets, calls));
        if (aggregate.getGroupCount() > 0) {
            if (aggregate.hasEmptyGroup()) {
                throw unsupported("ROLLUP, CUBE or an empty grouping set in a correlated subquery");
            }
            return grouped;
        }
        List<Expression> outputs = new ArrayList<>(grouped.outputs());
        for (int index = 0; index < calls.size(); index++) {
            AggregateFunction function = calls.get(index).function();
            if (function == AggregateFunction.COUNT || function == AggregateFunction.APPROX_COUNT_DISTINCT) {
                Expression zero = new Expression.Literal(DataType.BIGINT, 0L);
                outputs.set(index, new Expression.Coalesce(List.of(outputs.get(index), zero)));
            }
        }
        return new Unnested(grouped.rel(), grouped.conditions(), outputs, true);
    }

    private static BitSet usedColumns(Aggregate aggregate) {
        BitSet used = aggregate.getGroupSet().toBitSet();
        Algebra.calls(aggregate).forEach(call -> used.or(Calls.inputs(call)));
        return used;
    }

    private Unnested window(WindowRel window) {
        Keyed input = keyed(rows(window.getInput()));
        IntUnaryOperator shift = column -> column + input.count();
        return input.over(Algebra.window(
                input.rel(),
                Conditions.concat(Algebra.range(input.count()), Calls.remap(window.partition(), shift)),
                Calls.remapKeys(window.order(), shift),
                window.calls().stream().map(call -> Calls.remap(call, shift)).toList()));
    }

    private Unnested sort(Sort sort) {
        Expression offset = Algebra.offset(sort);
        Expression limit = Algebra.limit(sort);
        if (offset == null && limit == null) {
            return unnest(sort.getInput());
        }
        Keyed input = keyed(rows(sort.getInput()));
        RelNode numbered = Algebra.numberRows(
                input.rel(),
                Algebra.range(input.count()),
                Calls.remapKeys(Algebra.keys(sort), column -> column + input.count()));
        Expression number = new Expression.Input(Algebra.width(sort), DataType.BIGINT);
        List<Expression> bounds = new ArrayList<>();
        if (offset != null) {
            number = FunctionCatalog.call(
                    "-", List.of(number, Forms.coalesce(List.of(offset, Expression.Literal.of(0)))));
            bounds.add(FunctionCatalog.call(">", List.of(number, Expression.Literal.of(0))));
        }
        if (limit != null) {
            Expression most = Forms.coalesce(List.of(limit, Expression.Literal.of(Long.MAX_VALUE)));
            bounds.add(FunctionCatalog.call("<=", List.of(number, most)));
        }
        Unnested limited = filter(input.over(numbered), bounds);
        return limited.withOutputs(limited.outputs().subList(0, Algebra.width(sort)));
    }

    private Unnested join(JoinParts join) {
        if (join.type() == JoinType.FULL) {
            return fullJoin(join);
        }
        Unnested left = rows(join.left());
        Unnested right = rows(join.right());
        if (join.type() == JoinType.INNER) {
            int width = Algebra.width(left.rel());
            Unnested product = new Unnested(
                    Algebra.join(JoinType.INNER, left.rel(), right.rel(), List.of()),
                    Conditions.concat(left.conditions(), Conditions.shift(right.conditions(), width)),
                    Conditions.concat(left.outputs(), Conditions.shift(right.outputs(), width)));
            return filter(product, join.conditions());
        }
        right = materialize(right);
        List<Expression> domain = List.of();
        if (outer.isReadBy(join.right()) || outer.isReadBy(left.outputs()) || readsOuter(join)) {
            RelNode extended = withDomain(left);
            domain = Algebra.columns(extended).subList(0, Algebra.width(outer.domain()));
            left = fromDomain(extended);
        }
        int width = Algebra.width(left.rel());
        List<Expression> columns = Conditions.concat(left.outputs(), Conditions.shift(right.outputs(), width));
        List<Expression> conditions = Conditions.concat(
                Conditions.shift(right.conditions(), width), Conditions.inline(join.conditions(), columns));
        List<Expression> membership = Conditions.inline(join.membership(), columns);
        RelNode joined = new JoinParts(
                        join.type(),
                        left.rel(),
                        right.rel(),
                        outer.on(conditions, domain),
                        outer.on(membership, domain))
                .build();
        List<Expression> mark = join.type() == JoinType.MARK ? List.of(Algebra.lastColumn(joined)) : List.of();
        return new Unnested(
                joined,
                left.conditions(),
                join.type().hasRightColumns() ? columns : Conditions.concat(left.outputs(), mark));
    }

    private boolean readsOuter(JoinParts join) {
        return outer.isReadBy(join.conditions()) || outer.isReadBy(join.membership());
    }

    private Unnested fullJoin(JoinParts join) {
        RelNode left = withDomain(unnest(join.left()));
        RelNode right = withDomain(unnest(join.right()));
        int count = Algebra.width(outer.domain());
        List<Expression> leftColumns = Algebra.columns(left);
        List<Expression> rightColumns = Conditions.shift(Algebra.columns(right), leftColumns.size());
        List<Expression> columns = Conditions.concat(
                leftColumns.subList(count, leftColumns.size()), rightColumns.subList(count, rightColumns.size()));
        List<Expression> conditions =
                new ArrayList<>(outer.on(Conditions.inline(join.conditions(), columns), leftColumns));
        List<Expression> domain = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            conditions.add(Conditions.notDistinct(leftColumns.get(index), rightColumns.get(index)));
            domain.add(new Expression.Coalesce(List.of(leftColumns.get(index), rightColumns.get(index))));
        }
        return new Unnested(Algebra.join(JoinType.FULL, left, right, conditions), outer.matches(domain), columns);
    }

    private Keyed keyed(Unnested input) {
        return keyed(input, ImmutableBitSet.range(input.outputs().size()).toBitSet());
    }

    /** Makes every condition an equality of a column with an outer value. Outputs that are not used become NULL. */
    private Keyed keyed(Unnested input, BitSet used) {
        List<Expression> outputs = new ArrayList<>(input.outputs());
        for (int index = used.nextClearBit(0); index < outputs.size(); index = used.nextClearBit(index + 1)) {
            outputs.set(index, new Expression.Literal(outputs.get(index).type(), null));
        }
        List<Expression> keyValues = new ArrayList<>();
        List<Equality> keys = new ArrayList<>();
        for (Expression condition : input.conditions()) {
            Equality equality =
                    Equality.between(condition, side -> !outer.isReadBy(side), side -> !Conditions.readsColumns(side));
            if (equality != null) {
                keys.add(equality.withLeft(
                        new Expression.Input(keys.size(), equality.left().type())));
                keyValues.add(equality.left());
            }
        }
        if (keys.isEmpty() || keys.size() < input.conditions().size() || outer.isReadBy(outputs)) {
            return keyed(fromDomain(withDomain(input.withOutputs(outputs))), used);
        }
        return new Keyed(Algebra.project(input.rel(), Conditions.concat(keyValues, outputs)), keys);
    }

    /** The subquery's rows for every outer value at once: the domain's columns, then the outputs. */
    private RelNode withDomain(Unnested input) {
        RelNode domain = outer.domain();
        List<Expression> values = Algebra.columns(domain);
        RelNode joined = Algebra.join(
                input.total() ? JoinType.LEFT : JoinType.INNER,
                domain,
                input.rel(),
                outer.on(Conditions.shift(input.conditions(), values.size()), values));
        return Algebra.project(
                joined, Conditions.concat(values, outer.on(Conditions.shift(input.outputs(), values.size()), values)));
    }

    private Unnested fromDomain(RelNode withDomain) {
        List<Expression> columns = Algebra.columns(withDomain);
        return new Unnested(
                withDomain, outer.matches(columns), columns.subList(Algebra.width(outer.domain()), columns.size()));
    }

    private static SiltException unsupported(String feature) {
        return new SiltException(ErrorCode.UNSUPPORTED, "not supported: " + feature);
    }
}

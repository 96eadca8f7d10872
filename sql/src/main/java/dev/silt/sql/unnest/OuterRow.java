package dev.silt.sql.unnest;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.JoinParts;
import dev.silt.sql.algebra.LeafRel;
import dev.silt.sql.algebra.Rex;
import dev.silt.sql.algebra.SharedRel;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.jspecify.annotations.Nullable;

/** The row that a subquery refers to. Inside the subquery, each of its values is a parameter. */
final class OuterRow {
    private final Algebra algebra;
    private final Map<Integer, Expression> values;
    private final List<Integer> parameters;
    private final IdentityHashMap<RelNode, Boolean> correlated = new IdentityHashMap<>();
    private final List<Expression> guards;
    private RelNode rel;
    private @Nullable RelNode domain;

    OuterRow(Algebra algebra, RelNode rel, Map<Integer, Expression> values, List<Expression> guards) {
        this.guards = guards;
        this.algebra = algebra;
        this.rel = rel;
        this.values = values;
        this.parameters = List.copyOf(values.keySet());
    }

    /** The outer relation, which is shared once the domain reads it too. */
    RelNode rel() {
        return rel;
    }

    /** The distinct combinations of the outer values. */
    RelNode domain() {
        if (domain == null) {
            rel = algebra.share(rel);
            domain = algebra.share(
                    Algebra.distinct(Algebra.project(Algebra.filter(rel, guards), List.copyOf(values.values()))));
        }
        return domain;
    }

    /** Has a row if some outer row uses the subquery. */
    RelNode gate() {
        rel = algebra.share(rel);
        return algebra.gate(Algebra.filter(rel, guards));
    }

    /** That each of these values of the domain is the outer row's. */
    List<Expression> matches(List<Expression> domainColumns) {
        return IntStream.range(0, parameters.size())
                .mapToObj(index -> {
                    Expression column = domainColumns.get(index);
                    return Conditions.notDistinct(
                            column, new Expression.Parameter(parameters.get(index), column.type()));
                })
                .toList();
    }

    /** The expressions with the outer values read from the outer relation's columns. */
    List<Expression> onOuter(List<Expression> expressions) {
        return on(expressions, List.copyOf(values.values()));
    }

    /** The expressions with these in the place of the outer values. */
    List<Expression> on(List<Expression> expressions, List<Expression> replacements) {
        return expressions.stream().map(each -> replace(each, replacements)).toList();
    }

    boolean isReadBy(Expression expression) {
        return Conditions.contains(
                expression,
                node -> node instanceof Expression.Parameter parameter && values.containsKey(parameter.index()));
    }

    boolean isReadBy(List<Expression> expressions) {
        return expressions.stream().anyMatch(this::isReadBy);
    }

    /** Gates do not count: {@link Decorrelator#widenGates} frees them of the outer row. */
    boolean isReadBy(RelNode node) {
        if (values.isEmpty() || SharedRel.isGate(node)) {
            return false;
        }
        Boolean known = correlated.get(node);
        if (known == null) {
            known = isReadBy(expressions(node)) || node.getInputs().stream().anyMatch(this::isReadBy);
            correlated.put(node, known);
        }
        return known;
    }

    private Expression replace(Expression expression, List<Expression> replacements) {
        return expression instanceof Expression.Parameter parameter && values.containsKey(parameter.index())
                ? replacements.get(parameters.indexOf(parameter.index()))
                : Expressions.mapChildren(expression, child -> replace(child, replacements));
    }

    static List<Expression> expressions(RelNode node) {
        return switch (node) {
            case Filter filter -> Rex.conjuncts(filter.getCondition());
            case Project project -> Rex.expressions(project.getProjects());
            case Sort sort ->
                Stream.of(Algebra.offset(sort), Algebra.limit(sort))
                        .filter(Objects::nonNull)
                        .toList();
            case BiRel join ->
                Conditions.concat(
                        JoinParts.of(join).conditions(), JoinParts.of(join).membership());
            case LeafRel leaf
            when leaf.node() instanceof SeriesNode series -> List.of(series.start(), series.stop(), series.step());
            default -> List.of();
        };
    }
}

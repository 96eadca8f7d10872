package dev.silt.sql.optimize;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.plan.JoinType;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Calls;
import dev.silt.sql.algebra.Conditions;
import dev.silt.sql.algebra.Equality;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Builds the steps for a chosen order of joins, testing each condition as early as it can be. */
final class JoinAssembly {
    /** A step, and the graph's number for each of its columns. */
    private record Part(Step step, List<Integer> columns) {}

    private final JoinGraph graph;
    private final Steps steps;

    JoinAssembly(JoinGraph graph, Steps steps) {
        this.graph = graph;
        this.steps = steps;
    }

    Step assemble(JoinTree tree) {
        Part part = part(tree);
        return Steps.project(part.step(), over(graph.outputs, part.columns()));
    }

    private Part part(JoinTree tree) {
        if (tree.isLeaf()) {
            JoinGraph.Member member = graph.members.get(tree.member());
            return new Part(
                    member.step(),
                    Calls.remap(Algebra.range(member.step().width()), column -> column + member.offset()));
        }
        JoinTree leftTree = tree.sides().getFirst();
        JoinTree rightTree = tree.sides().getLast();
        Part left = part(leftTree);
        Part right = part(rightTree);
        List<Integer> both = Conditions.concat(left.columns(), right.columns());
        List<Expression> links = graph.links.stream()
                .filter(link -> JoinCosts.appliesBetween(graph, link, leftTree, rightTree))
                .map(JoinGraph.Link::condition)
                .toList();
        JoinGraph.Member member = graph.members.get(rightTree.member());
        boolean dependent = rightTree.isLeaf() && member.type() != JoinType.INNER;
        JoinStep join = new JoinStep(
                dependent ? member.type() : JoinType.INNER,
                left.step(),
                right.step(),
                over(dependent ? member.conditions() : Conditions.concat(equalities(leftTree, rightTree), links), both),
                over(dependent ? member.membership() : List.of(), both));
        Step joined = (tree.restricts() ? AggregateRestriction.apply(join, steps) : join).build(tree.rows());
        List<Integer> columns = join.type().hasRightColumns() ? both : left.columns();
        if (dependent && !links.isEmpty()) {
            Step filtered = Steps.filter(joined, over(links, columns));
            joined = new Step(filtered.node(), filtered.estimate().withRows(tree.rows()), filtered.inputs());
        }
        return new Part(joined, columns);
    }

    private List<Expression> equalities(JoinTree left, JoinTree right) {
        List<Expression> equalities = new ArrayList<>();
        for (List<Expression.Input> columns : graph.classes) {
            Optional<Expression.Input> leftColumn = ofLargestMember(columns, left);
            Optional<Expression.Input> rightColumn = ofLargestMember(columns, right);
            if (leftColumn.isPresent() && rightColumn.isPresent()) {
                equalities.add(new Equality(leftColumn.get(), rightColumn.get(), false).condition());
            }
        }
        return equalities;
    }

    /** A join's filter goes to the scan of its key column, and saves the most on the largest table. */
    private Optional<Expression.Input> ofLargestMember(List<Expression.Input> columns, JoinTree side) {
        return columns.stream()
                .filter(column -> (side.members() >> graph.owner(column.index()) & 1) != 0)
                .max(Comparator.comparingDouble(column ->
                        graph.members.get(graph.owner(column.index())).step().rows()));
    }

    private static List<Expression> over(List<Expression> expressions, List<Integer> columns) {
        return expressions.stream()
                .map(each -> Expressions.remap(each, columns::indexOf))
                .toList();
    }
}

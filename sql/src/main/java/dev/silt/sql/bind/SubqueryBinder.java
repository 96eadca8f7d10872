package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.function.Forms;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.algebra.Algebra;
import dev.silt.sql.algebra.Equality;
import dev.silt.sql.algebra.ProjectionBuilder;
import dev.silt.sql.catalog.ArrayText;
import dev.silt.sql.parse.Term;
import dev.silt.sql.unnest.Subqueries;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.sql.SqlNode;

/** Binds the subqueries of expressions, and joins them to the relation of the query that holds them. */
final class SubqueryBinder {
    private final ExpressionBinder binder;
    private final Correlation correlation;

    /** An instance binds one subquery. */
    SubqueryBinder(ExpressionBinder binder) {
        this.binder = binder;
        this.correlation = new Correlation(binder.context, binder);
    }

    Expression scalar(SqlNode query) {
        return attach(correlation.joining(binder.rel(), bind(query, 1)).values(JoinType.SINGLE))
                .getFirst();
    }

    /** {@code ARRAY(query)}, which fails if the query has several rows. */
    Expression collect(SqlNode query) {
        RelNode rows = bind(query, 1);
        DataType type = Algebra.types(rows).getFirst();
        if (!type.isInteger() && (type.kind() != TypeKind.VARCHAR || ArrayText.isArray(type))) {
            throw Syntax.unsupported(query, "an ARRAY of a query of anything but text or integers");
        }
        RelNode summary = Algebra.aggregate(
                rows,
                0,
                List.of(AggregateCall.of(AggregateFunction.COUNT), AggregateCall.of(AggregateFunction.MIN, 0)));
        List<Expression> results =
                attach(correlation.joining(binder.rel(), summary).values(JoinType.SINGLE));
        Expression text = Coercion.cast(results.getLast(), DataType.VARCHAR, CastMode.EXPLICIT);
        return RowCalls.call(ArrayFunctions.OF_SUBQUERY, ArrayText.of(type.kind()), results.getFirst(), text);
    }

    Expression exists(SqlNode query) {
        return testRows(JoinType.MARK, query).getFirst();
    }

    /** Applies a whole conjunct of WHERE as a semi or anti join, if it has such a form. */
    boolean filter(SqlNode conjunct, boolean negated) {
        if (!(conjunct instanceof Term term)) {
            return false;
        } else if (term.form() == Term.Form.NOT) {
            return filter(term.getOperandList().getFirst(), !negated);
        } else if (term.form() == Term.Form.EXISTS) {
            binder.context.descend(
                    term,
                    () -> testRows(
                            negated ? JoinType.ANTI : JoinType.SEMI,
                            term.getOperandList().getFirst()));
            return true;
        } else if (isMembership(term) && Syntax.isQuery(term.getOperandList().getLast())) {
            boolean absent = negated == (term.form() == Term.Form.ANY);
            binder.context.descend(term, () -> testMembership(absent ? JoinType.ANTI : JoinType.SEMI, term));
            return true;
        }
        return false;
    }

    /** ANY or ALL. */
    Expression quantified(Term term) {
        Comparator comparator = TermBinder.comparator(term.name());
        boolean any = term.form() == Term.Form.ANY;
        if (comparator == null) {
            throw Syntax.unsupported(term, "LIKE with ANY or ALL of a subquery; use EXISTS");
        }
        Expression found = isMembership(term)
                ? testMembership(JoinType.MARK, term).getFirst()
                : compareWithExtremes(any ? comparator : comparator.negate(), term);
        return any ? found : new Expression.Not(found);
    }

    private static boolean isMembership(Term term) {
        return (term.form() == Term.Form.ANY && term.name().equals("="))
                || (term.form() == Term.Form.ALL && term.name().equals("<>"));
    }

    private List<Expression> testRows(JoinType type, SqlNode query) {
        RelNode rel = bind(query).rel();
        // Neither the columns, nor the order, nor a positive limit decides whether there is a row.
        while (rel instanceof Project || (rel instanceof Sort sort && keepsFirstRow(sort))) {
            rel = rel.getInput(0);
        }
        return attach(correlation.joining(binder.rel(), rel).test(type, List.of()));
    }

    private static boolean keepsFirstRow(Sort sort) {
        Expression limit = Algebra.limit(sort);
        return sort.offset == null
                && (limit == null
                        || (limit instanceof Expression.Literal literal
                                && literal.value() instanceof Long rows
                                && rows > 0));
    }

    private List<Expression> testMembership(JoinType type, Term term) {
        List<Expression> operands = new ArrayList<>();
        Syntax.fields(term.getOperandList().getFirst()).forEach(field -> operands.add(binder.bind(field)));
        BoundQuery query = bind(term.getOperandList().getLast());
        requireWidth(term.getOperandList().getLast(), query, operands.size());
        List<Expression> items = new ArrayList<>(query.columns());
        for (int index = 0; index < items.size(); index++) {
            List<Expression> unified = Coercion.unify(List.of(operands.get(index), items.get(index)));
            operands.set(index, unified.getFirst());
            items.set(index, unified.getLast());
        }
        // Operands become columns, since a comparison with a constant may be folded to something that is no equality.
        ProjectionBuilder projection = new ProjectionBuilder(Algebra.columns(binder.rel()));
        List<Expression> columns = operands.stream()
                .map(Equality::bare)
                .map(binder.guards::protect)
                .<Expression>map(projection::reference)
                .toList();
        items.replaceAll(Equality::bare);
        RelNode outer = Algebra.project(binder.rel(), projection.columns());
        return attach(
                correlation.joining(outer, Algebra.project(query.rel(), items)).test(type, columns));
    }

    /** Some row compares so with the value exactly if the least or the greatest does. */
    private Expression compareWithExtremes(Comparator comparator, Term term) {
        Expression value =
                binder.guards.pinned(binder.partial(term.getOperandList().getFirst()));
        RelNode summary = Algebra.aggregate(
                bind(term.getOperandList().getLast(), 1),
                0,
                List.of(
                        AggregateCall.of(AggregateFunction.MIN, 0),
                        AggregateCall.of(AggregateFunction.MAX, 0),
                        AggregateCall.of(AggregateFunction.COUNT),
                        AggregateCall.of(AggregateFunction.COUNT, 0)));
        List<Expression> results =
                attach(correlation.joining(binder.rel(), summary).values(JoinType.SINGLE));
        Expression hasNulls = Forms.compare(Comparator.GREATER, results.get(2), results.get(3));
        Expression found = Expressions.or(List.of(
                Forms.compare(comparator, value, results.get(0)),
                Forms.compare(comparator, value, results.get(1)),
                Expressions.and(List.of(hasNulls, new Expression.Literal(DataType.BOOLEAN, null)))));
        return Expressions.and(
                List.of(Forms.compare(Comparator.GREATER, results.get(2), Expression.Literal.of(0)), found));
    }

    private BoundQuery bind(SqlNode query) {
        return new QueryBinder(binder.context).bind(query, binder.environment.inside(correlation));
    }

    private RelNode bind(SqlNode query, int width) {
        BoundQuery bound = bind(query);
        requireWidth(query, bound, width);
        return bound.rel();
    }

    private static void requireWidth(SqlNode node, BoundQuery query, int width) {
        if (query.names().size() != width) {
            throw Syntax.invalid(
                    node,
                    "this subquery has %d columns, but must have %d"
                            .formatted(query.names().size(), width));
        }
    }

    private List<Expression> attach(Subqueries.Attached attached) {
        binder.extend(attached.rel());
        return attached.values().stream().map(binder::lift).toList();
    }
}

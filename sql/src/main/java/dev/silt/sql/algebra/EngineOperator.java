package dev.silt.sql.algebra;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.ScalarFunction;
import java.util.function.Supplier;
import org.apache.calcite.plan.Strong;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.jspecify.annotations.Nullable;

/** A node of an engine expression as a Calcite operator. The inputs of its template stand for the call's operands. */
final class EngineOperator extends SqlSpecialOperator {
    private final Expression template;
    private final int hash;

    EngineOperator(Expression template) {
        super(template.getClass().getSimpleName(), SqlKind.OTHER);
        this.template = template;
        this.hash = template.hashCode();
    }

    Expression template() {
        return template;
    }

    /** Tells Calcite which conditions reject NULLs, and so make an outer join an inner one. */
    @Override
    public Supplier<Strong.Policy> getStrongPolicyInference() {
        boolean strict = switch (template) {
            case Expression.Comparison _, Expression.Cast _, Expression.Not _ -> true;
            case Expression.Call call -> !call.function().has(ScalarFunction.Trait.ACCEPTS_NULLS);
            case Expression.InList in ->
                in.operand() instanceof Expression.Input
                        && !in.items().isEmpty()
                        && Expressions.inputs(in).cardinality() == 1;
            default -> false;
        };
        return () -> strict ? Strong.Policy.ANY : Strong.Policy.AS_IS;
    }

    @Override
    public boolean isDeterministic() {
        return !Expressions.isVolatile(template);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EngineOperator operator && hash == operator.hash && template.equals(operator.template);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}

package dev.silt.sql.algebra;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeFactoryImpl;
import org.apache.calcite.sql.type.SqlTypeName;

/**
 * Carries the engine's types and expressions into Calcite and back. Calcite sees which columns an expression reads, the
 * conjuncts of a condition and what rejects NULLs, but never evaluates or retypes anything.
 */
public final class Rex {
    static final RexBuilder BUILDER = new RexBuilder(new SqlTypeFactoryImpl(RelDataTypeSystem.DEFAULT));

    private static final RelDataTypeFactory TYPES = BUILDER.getTypeFactory();
    private static final RelDataType BOOLEAN =
            TYPES.createTypeWithNullability(TYPES.createSqlType(SqlTypeName.BOOLEAN), true);

    private Rex() {}

    static RelDataType type(DataType type) {
        return type.kind() == TypeKind.BOOLEAN ? BOOLEAN : TYPES.copyType(new EngineType(type));
    }

    static DataType type(RelDataType type) {
        return type instanceof EngineType engine ? engine.type() : DataType.BOOLEAN;
    }

    static RelDataType rowType(List<DataType> types) {
        return TYPES.createStructType(
                types.stream().map(Rex::type).toList(),
                IntStream.range(0, types.size()).mapToObj(index -> "$f" + index).toList());
    }

    static RexNode of(Expression expression) {
        if (expression instanceof Expression.Input input) {
            return new RexInputRef(input.index(), type(input.type()));
        } else if (expression instanceof Expression.Not(Expression.IsNull(Expression.Input input))) {
            return BUILDER.makeCall(BOOLEAN, SqlStdOperatorTable.IS_NOT_NULL, List.of(of(input)));
        }
        List<RexNode> operands = new ArrayList<>();
        Expression template = Expressions.mapChildren(expression, child -> {
            if (child instanceof Expression.Literal) {
                return child;
            }
            operands.add(of(child));
            return new Expression.Input(operands.size() - 1, child.type());
        });
        return BUILDER.makeCall(type(expression.type()), new EngineOperator(template), operands);
    }

    static RexNode condition(List<Expression> conjuncts) {
        return RexUtil.composeConjunction(
                BUILDER, conjuncts.stream().map(Rex::of).toList());
    }

    public static Expression expression(RexNode node) {
        if (node instanceof RexInputRef input) {
            return new Expression.Input(input.getIndex(), type(input.getType()));
        } else if (node instanceof RexLiteral) {
            return node.isAlwaysTrue() ? Expression.TRUE : Expression.FALSE;
        }
        RexCall call = (RexCall) node;
        List<Expression> operands = expressions(call.getOperands());
        if (call.getOperator() instanceof EngineOperator operator) {
            return Expressions.mapChildren(
                    operator.template(),
                    child -> child instanceof Expression.Input input ? operands.get(input.index()) : child);
        }
        return switch (call.getKind()) {
            case AND -> Expressions.and(operands);
            case IS_NOT_NULL -> new Expression.Not(new Expression.IsNull(operands.getFirst()));
            default -> throw new IllegalStateException("a rule made an operator that the engine lacks: " + call);
        };
    }

    public static List<Expression> expressions(List<RexNode> nodes) {
        return nodes.stream().map(Rex::expression).toList();
    }

    public static List<Expression> conjuncts(RexNode condition) {
        return Expressions.conjuncts(expression(condition));
    }
}

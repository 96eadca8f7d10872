package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.SqlNode;

/** Binds generate_series. */
final class SeriesBinder {
    private static final double USUAL_ROWS = 1000;

    private SeriesBinder() {}

    static boolean isCall(SqlNode node) {
        return node instanceof FunctionCall call && call.name().equals("generate_series");
    }

    static RelNode bind(BindContext context, Environment environment, FunctionCall call) {
        if (!isCall(call)) {
            throw ErrorPlaces.error(
                    call,
                    ErrorCode.UNKNOWN_FUNCTION,
                    "there is no table function %s; there are generate_series and unnest".formatted(call.name()));
        }
        List<Expression> arguments = call.getOperandList().stream()
                .map(argument -> ExpressionBinder.constant(context, environment, argument))
                .map(bound -> environment.rowless() ? new Expression.Literal(bound.type(), null) : bound)
                .toList();
        if (arguments.size() != 2 && arguments.size() != 3) {
            throw Syntax.invalid(call, "generate_series takes a start, a stop and, optionally, a step");
        }
        DataType type = Coercion.commonTypeOf(arguments.subList(0, 2));
        if (type.isNumeric()) {
            Expression step = arguments.size() == 3 ? arguments.getLast() : Expression.Literal.of(1);
            type = Coercion.commonTypeOf(List.of(arguments.get(0), arguments.get(1), step));
            type = type.layout() == Layout.FLOAT64 ? DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 9) : type;
            return leaf(context, cast(arguments.get(0), type), cast(arguments.get(1), type), cast(step, type));
        } else if (arguments.size() == 2) {
            throw ErrorPlaces.error(
                    call, ErrorCode.TYPE_MISMATCH, "a series of times needs a step, such as INTERVAL '1 day'");
        }
        type = type.kind() == TypeKind.TIMESTAMP ? DataType.TIMESTAMP : DataType.TIMESTAMPTZ;
        return leaf(
                context,
                cast(arguments.get(0), type),
                cast(arguments.get(1), type),
                cast(arguments.get(2), DataType.INTERVAL));
    }

    private static Expression cast(Expression value, DataType type) {
        return ConstantFolder.fold(Coercion.cast(value, type, CastMode.ASSIGNMENT));
    }

    private static RelNode leaf(BindContext context, Expression start, Expression stop, Expression step) {
        double rows = (number(stop) - number(start)) / number(step) + 1;
        return context.algebra.leaf(
                new SeriesNode(start, stop, step, Double.isFinite(rows) ? Math.max(1, rows) : USUAL_ROWS));
    }

    private static double number(Expression value) {
        return value instanceof Expression.Literal literal && literal.value() instanceof Number number
                ? number.doubleValue()
                : Double.NaN;
    }
}

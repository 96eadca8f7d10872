package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.sql.parse.FunctionCall;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Calls of the functions that the binder defines itself. */
final class RowCalls {
    private RowCalls() {}

    static ScalarFunction function(String name, RowFunction body, ScalarFunction.Trait... traits) {
        return new ScalarFunction(name, RowKernels.of(body), traits);
    }

    /** It is computed at once if its arguments are constant. */
    static Expression call(ScalarFunction function, DataType result, Expression... arguments) {
        return ConstantFolder.fold(new Expression.Call(function, List.of(arguments), result));
    }

    static Expression as(DataType type, Expression argument) {
        return Coercion.cast(argument, type, CastMode.IMPLICIT);
    }

    static void setText(Row row, @Nullable String text) {
        if (text == null) {
            row.setNull();
        } else {
            row.setString(text);
        }
    }

    static void requireArguments(FunctionCall call, int least, int most) {
        int count = call.getOperandList().size();
        if (count < least || count > most) {
            throw new SiltException(
                    ErrorCode.TYPE_MISMATCH, "function %s does not take %d arguments".formatted(call.name(), count));
        } else if (call.isDistinct() || call.filter() != null || !call.order().isEmpty()) {
            throw FunctionBinder.notAggregate(call);
        }
    }
}

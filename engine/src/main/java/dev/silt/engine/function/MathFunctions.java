package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.DOUBLE;
import static dev.silt.engine.type.DataType.INTEGER;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Operation;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleUnaryOperator;

/** Powers, logarithms, trigonometry and random numbers, all computed in DOUBLE. */
final class MathFunctions {
    private MathFunctions() {}

    static void register(FunctionLibrary library) {
        unary(library, "sqrt |/", Math::sqrt);
        unary(library, "cbrt ||/", Math::cbrt);
        unary(library, "exp", Math::exp);
        unary(library, "ln", value -> Math.log(positive(value)));
        unary(library, "log log10", value -> Math.log10(positive(value)));
        unary(library, "sin", Math::sin);
        unary(library, "cos", Math::cos);
        unary(library, "tan", Math::tan);
        unary(library, "asin", Math::asin);
        unary(library, "acos", Math::acos);
        unary(library, "atan", Math::atan);
        library.add("sinh", List.of(DOUBLE), DOUBLE, row -> row.setDouble(Math.sinh(row.getDouble(0))));
        library.add("cosh", List.of(DOUBLE), DOUBLE, row -> row.setDouble(Math.cosh(row.getDouble(0))));
        unary(library, "tanh", Math::tanh);
        unary(library, "degrees", value -> value / (Math.PI / 180));
        unary(library, "radians", value -> value * (Math.PI / 180));
        List<DataType> two = List.of(DOUBLE, DOUBLE);
        library.add("cot", List.of(DOUBLE), DOUBLE, row -> row.setDouble(1 / Math.tan(row.getDouble(0))));
        library.add("atan2", two, DOUBLE, row -> row.setDouble(Math.atan2(row.getDouble(0), row.getDouble(1))));
        library.add("power pow ^", two, DOUBLE, MathFunctions::power);
        library.add("log", two, DOUBLE, MathFunctions::logarithm);
        library.add("width_bucket", List.of(DOUBLE, DOUBLE, DOUBLE, BIGINT), INTEGER, MathFunctions::widthBucket);
        library.define("pi", List.of(), _ -> new Literal(DOUBLE, Math.PI));
        library.add(
                "random",
                List.of(),
                DOUBLE,
                row -> row.setDouble(ThreadLocalRandom.current().nextDouble()),
                ScalarFunction.Trait.VOLATILE);
    }

    private static void unary(FunctionLibrary library, String names, DoubleUnaryOperator function) {
        String name = names.split(" ", -1)[0];
        library.add(names, List.of(DOUBLE), DOUBLE, row -> {
            double value = row.getDouble(0);
            double result = function.applyAsDouble(value);
            if (Double.isNaN(result) ? !Double.isNaN(value) : Double.isInfinite(result) && Double.isFinite(value)) {
                throw new SiltException(ErrorCode.OUT_OF_RANGE, value + " is out of range for " + name);
            }
            row.setDouble(result);
        });
    }

    private static double positive(double value) {
        if (value <= 0) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "cannot take the logarithm of " + value);
        }
        return value;
    }

    private static void power(Row row) {
        double base = row.getDouble(0);
        double exponent = row.getDouble(1);
        double result = base == 1 || (base == -1 && Double.isInfinite(exponent)) ? 1 : Math.pow(base, exponent);
        if (!Double.isFinite(result) && Double.isFinite(base) && Double.isFinite(exponent)) {
            throw new SiltException(
                    ErrorCode.OUT_OF_RANGE, base + " to the power " + exponent + " is undefined or too large");
        }
        row.setDouble(result);
    }

    private static void logarithm(Row row) {
        double base = positive(row.getDouble(0));
        double value = positive(row.getDouble(1));
        if (base == 1) {
            throw Operation.divisionByZero();
        }
        double result = Math.log(value) / Math.log(base);
        // An exact power gives its exponent exactly.
        row.setDouble(Math.pow(base, Math.rint(result)) == value ? Math.rint(result) : result);
    }

    private static void widthBucket(Row row) {
        double value = row.getDouble(0);
        double start = row.getDouble(1);
        double end = row.getDouble(2);
        long buckets = row.getLong(3);
        if (buckets <= 0 || start == end || !Double.isFinite(end - start) || Double.isNaN(value)) {
            throw FunctionLibrary.invalid(
                    "width_bucket needs a number, two different finite bounds and a positive count");
        }
        if (start < end ? value < start : value > start) {
            row.setLong(0);
        } else if (start < end ? value >= end : value <= end) {
            row.setExact(Math.addExact(buckets, 1));
        } else {
            row.setExact(Math.min(buckets, (long) ((double) buckets * (value - start) / (end - start)) + 1));
        }
    }
}

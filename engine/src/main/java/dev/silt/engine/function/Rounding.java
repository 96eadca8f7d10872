package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.DOUBLE;

import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Layout;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

/** Rounding, magnitude and sign, which keep exact numbers exact. */
final class Rounding {
    // Beyond this many places on either side of the point, rounding a double or a decimal has one outcome.
    private static final int MAX_PLACES = 400;

    private Rounding() {}

    static void register(FunctionLibrary library) {
        exact(library, "round", RoundingMode.HALF_UP, 2);
        exact(library, "trunc", RoundingMode.DOWN, 2);
        exact(library, "floor", RoundingMode.FLOOR, 1);
        exact(library, "ceil ceiling", RoundingMode.CEILING, 1);
        library.rule(
                "round",
                arguments -> Arithmetic.isOneNumber(arguments) && Arithmetic.standsForDecimal(arguments.getFirst())
                        ? FunctionLibrary.call("round", arguments.getFirst(), Literal.of(0))
                        : null);
        List<DataType> one = List.of(DOUBLE);
        ScalarFunction.Trait safe = ScalarFunction.Trait.NEVER_FAILS;
        library.add("round", one, DOUBLE, row -> row.setDouble(Math.rint(row.getDouble(0))), safe);
        library.add("floor", one, DOUBLE, row -> row.setDouble(Math.floor(row.getDouble(0))), safe);
        library.add("ceil ceiling", one, DOUBLE, row -> row.setDouble(Math.ceil(row.getDouble(0))), safe);
        library.add("trunc", one, DOUBLE, row -> row.setDouble(truncate(row.getDouble(0))), safe);
        library.add("round", List.of(DOUBLE, BIGINT), DOUBLE, row -> roundDouble(row, RoundingMode.HALF_UP));
        library.add("trunc", List.of(DOUBLE, BIGINT), DOUBLE, row -> roundDouble(row, RoundingMode.DOWN));

        ScalarFunction absolute = new ScalarFunction("abs", RowKernels.of(Rounding::absolute));
        library.rule(
                "abs @",
                arguments -> Arithmetic.isOneNumber(arguments)
                        ? new Call(absolute, arguments, arguments.getFirst().type())
                        : null);
        library.add("abs", one, DOUBLE, Rounding::absolute);
        ScalarFunction sign = new ScalarFunction(
                "sign",
                RowKernels.of(
                        row -> row.setLong(row.getHigh(0) < 0 ? -1 : (row.getHigh(0) | row.getLong(0)) == 0 ? 0 : 1)),
                safe);
        library.rule(
                "sign",
                arguments -> arguments.size() == 1
                                && Casts.isExact(arguments.getFirst().type())
                        ? new Call(sign, arguments, DataType.decimal(1, 0))
                        : null);
        library.add(
                "sign", one, DOUBLE, row -> row.setDouble(row.getDouble(0) > 0 ? 1 : row.getDouble(0) < 0 ? -1 : 0));
    }

    private static void exact(FunctionLibrary library, String names, RoundingMode mode, int maxArguments) {
        ScalarFunction function =
                new ScalarFunction(names.split(" ", -1)[0], RowKernels.of(row -> roundExact(row, mode)));
        library.rule(names, arguments -> {
            if (arguments.isEmpty()
                    || arguments.size() > maxArguments
                    || !Casts.isExact(arguments.getFirst().type())) {
                return null;
            }
            Expression value = arguments.getFirst();
            Expression places = ConstantFolder.fold(
                    arguments.size() == 1 ? Literal.of(0) : Coercion.implicit(arguments.get(1), BIGINT));
            int digits = value.type().integerDigits() + 1;
            int most = Math.max(value.type().scale(), DataType.MAX_DECIMAL_DIGITS - digits);
            // Without a constant number of places, the result keeps the argument's scale.
            int scale = places instanceof Literal(DataType _, Long wanted)
                    ? Math.clamp(wanted, 0, Math.max(most, DataType.MAX_INT64_DECIMAL_DIGITS))
                    : value.type().scale();
            return new Call(function, List.of(value, places), Coercion.decimal(digits, scale));
        });
    }

    private static void roundExact(Row row, RoundingMode mode) {
        int places = Math.clamp(row.getLong(1), -MAX_PLACES, MAX_PLACES);
        int dropped = row.type(0).scale() - places;
        if (places != row.resultType().scale() || dropped < 0 || dropped > 18 || !row.fitsLong(0)) {
            row.setDecimal(row.getDecimal(0).setScale(places, mode));
            return;
        }
        long value = row.getLong(0);
        long unit = Int128Math.powerOfTen(dropped);
        row.setExact(
                switch (mode) {
                    case FLOOR -> Math.floorDiv(value, unit);
                    case CEILING -> Math.ceilDiv(value, unit);
                    case DOWN -> value / unit;
                    default -> Int128Math.divideRounding(value, unit);
                });
    }

    /** Rounds the digits that the double prints as, since it mostly stands for a decimal quotient or an average. */
    private static void roundDouble(Row row, RoundingMode mode) {
        double value = row.getDouble(0);
        int places = Math.clamp(row.getLong(1), -MAX_PLACES, MAX_PLACES);
        if (places >= 0 && places <= 15) {
            double unit = (double) Int128Math.powerOfTen(places);
            double scaled = Math.abs(value) * unit + (mode == RoundingMode.HALF_UP ? 0.5 : 0);
            // Away from a boundary, binary error cannot change the outcome.
            if (scaled < 1e12 && Math.abs(scaled - Math.rint(scaled)) > 1e-3) {
                row.setDouble(Math.copySign(Math.floor(scaled) / unit, value) + 0.0);
                return;
            }
        }
        row.setDouble(
                Double.isFinite(value)
                        ? BigDecimal.valueOf(value).setScale(places, mode).doubleValue()
                        : value);
    }

    private static double truncate(double value) {
        return value < 0 ? Math.ceil(value) : Math.floor(value);
    }

    private static void absolute(Row row) {
        if (row.resultType().layout() == Layout.FLOAT64) {
            row.setDouble(Math.abs(row.getDouble(0)));
        } else if (row.getHigh(0) < 0) {
            row.setExact(Int128Math.negateHigh(row.getHigh(0), row.getLong(0)), -row.getLong(0));
        } else {
            row.setFrom(0);
        }
    }
}

package dev.silt.engine.function;

import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Call;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.DecimalQuotient;
import dev.silt.engine.kernel.ExactArithmetic;
import dev.silt.engine.kernel.FloatArithmetic;
import dev.silt.engine.kernel.Kernel;
import dev.silt.engine.kernel.Operation;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.type.TypeKind;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The arithmetic and bitwise operators on numbers. */
final class Arithmetic {
    // A product that needs more than 38 digits and this scale gives up fractional digits, down to the second number.
    private static final int MAX_PRODUCT_SCALE = 24;
    private static final int REDUCED_PRODUCT_SCALE = 18;

    private static final ScalarFunction DECIMAL_QUOTIENT =
            new ScalarFunction("/", DecimalQuotient.before(RowKernels.of(Arithmetic::divideDecimals)));

    private Arithmetic() {}

    static void register(FunctionLibrary library) {
        for (Operation operation : Operation.values()) {
            ScalarFunction exact = new ScalarFunction(operation.symbol(), exactKernel(operation));
            ScalarFunction floating =
                    new ScalarFunction(operation.symbol(), (_, type, _) -> new FloatArithmetic(operation, type));
            library.rule(operation == Operation.MODULO ? "% mod" : operation.symbol(), arguments -> {
                List<Expression> numbers = twoNumbers(arguments);
                return numbers == null ? null : bind(operation, exact, floating, numbers);
            });
        }
        library.rule("+", arguments -> isOneNumber(arguments) ? arguments.getFirst() : null);
        library.rule("-", arguments -> isOneNumber(arguments) ? negate(arguments.getFirst()) : null);
        ScalarFunction quotient = new ScalarFunction("div", RowKernels.of(Arithmetic::truncatedQuotient));
        library.rule("div", arguments -> {
            List<Expression> numbers = twoNumbers(arguments);
            return numbers != null && numbers.stream().allMatch(number -> Casts.isExact(number.type()))
                    ? new Call(quotient, numbers, DataType.decimal(DataType.MAX_DECIMAL_DIGITS, 0))
                    : null;
        });
        onIntegers(library, "&", row -> row.setLong(row.getLong(0) & row.getLong(1)));
        onIntegers(library, "|", row -> row.setLong(row.getLong(0) | row.getLong(1)));
        onIntegers(library, "#", row -> row.setLong(row.getLong(0) ^ row.getLong(1)));
        onIntegers(library, "gcd", row -> row.setExact(Math.absExact(gcd(row.getLong(0), row.getLong(1)))));
        onIntegers(library, "lcm", Arithmetic::leastCommonMultiple);
        for (DataType type : List.of(DataType.SMALLINT, DataType.INTEGER, DataType.BIGINT)) {
            library.add("~", List.of(type), type, row -> row.setLong(~row.getLong(0)));
            library.add("<<", List.of(type, DataType.INTEGER), type, row -> shift(row, true));
            library.add(">>", List.of(type, DataType.INTEGER), type, row -> shift(row, false));
        }
    }

    /** Whether a DOUBLE is computed from a quotient of decimals, and so would be a decimal in PostgreSQL. */
    static boolean standsForDecimal(Expression number) {
        return number instanceof Call call
                && (call.function() == DECIMAL_QUOTIENT
                        || (List.of("+", "-", "*", "/").contains(call.function().name())
                                && call.arguments().stream().anyMatch(Arithmetic::standsForDecimal)));
    }

    static boolean isOneNumber(List<Expression> arguments) {
        return arguments.size() == 1 && arguments.getFirst().type().isNumeric();
    }

    private static @Nullable List<Expression> twoNumbers(List<Expression> arguments) {
        if (arguments.size() != 2) {
            return null;
        }
        Expression left = arguments.get(0);
        Expression right = arguments.get(1);
        boolean numbers = left.type().isNumeric()
                ? right.type().isNumeric() || right instanceof Untyped
                : left instanceof Untyped && right.type().isNumeric();
        return numbers ? List.of(Coercion.adopt(left, right.type()), Coercion.adopt(right, left.type())) : null;
    }

    private static Expression bind(
            Operation operation, ScalarFunction exact, ScalarFunction floating, List<Expression> numbers) {
        DataType common = Coercion.commonTypeOf(numbers);
        if (common.isInteger()) {
            return new Call(exact, numbers, common);
        }
        if (common.layout() == Layout.FLOAT64) {
            DataType type = numbers.get(0).type().equals(numbers.get(1).type()) ? common : DataType.DOUBLE;
            return new Call(
                    floating,
                    numbers.stream()
                            .map(number -> Coercion.implicit(number, type))
                            .toList(),
                    type);
        }
        List<Expression> decimals = numbers.stream().map(Coercion::asDecimal).toList();
        return switch (operation) {
            case DIVIDE -> new Call(DECIMAL_QUOTIENT, numbers, DataType.DOUBLE);
            case MODULO -> new Call(exact, numbers, common);
            case MULTIPLY ->
                new Call(
                        exact,
                        numbers,
                        productType(decimals.get(0).type(), decimals.get(1).type()));
            case ADD, SUBTRACT ->
                new Call(
                        exact,
                        numbers.stream()
                                .map(number -> withScale(number, common.scale()))
                                .toList(),
                        Coercion.decimal(common.integerDigits() + 1, common.scale()));
        };
    }

    private static Expression withScale(Expression number, int scale) {
        int digits = Coercion.asDecimal(number).type().integerDigits();
        // A term that does not fit at that scale may still give a sum that does.
        boolean asItIs = number.type().scale() == scale || digits + scale > DataType.MAX_DECIMAL_DIGITS;
        return asItIs ? number : Coercion.implicit(number, Coercion.decimal(digits, scale));
    }

    private static DataType productType(DataType left, DataType right) {
        int scale = left.scale() + right.scale();
        if (left.precision() + right.precision() > DataType.MAX_DECIMAL_DIGITS && scale > MAX_PRODUCT_SCALE) {
            scale = Math.max(REDUCED_PRODUCT_SCALE, Math.max(left.scale(), right.scale()));
        }
        return Coercion.decimal(left.integerDigits() + right.integerDigits(), scale);
    }

    private static Expression negate(Expression number) {
        DataType type = number.type();
        Expression negated = type.layout() == Layout.FLOAT64
                ? FunctionLibrary.call("*", new Literal(type, -1.0), number)
                : FunctionLibrary.call("-", new Literal(type, BigDecimal.ZERO), number);
        Call call = (Call) negated;
        Call sameType = new Call(call.function(), call.arguments(), type);
        return number instanceof Literal ? ConstantFolder.fold(sameType) : sameType;
    }

    private static Kernel.Factory exactKernel(Operation operation) {
        return switch (operation) {
            case DIVIDE -> RowKernels.of(row -> row.setExact(Math.divideExact(row.getLong(0), divisor(row))));
            case MODULO -> RowKernels.of(Arithmetic::remainder);
            default -> (types, type, context) -> new ExactArithmetic(operation, types, type, context);
        };
    }

    private static long divisor(Row row) {
        if (row.getLong(1) == 0 && row.getHigh(1) == 0) {
            throw Operation.divisionByZero();
        }
        return row.getLong(1);
    }

    private static void remainder(Row row) {
        long divisor = divisor(row);
        if (row.type(0).scale() == row.type(1).scale() && row.fitsLong(0) && row.fitsLong(1)) {
            row.setExact(row.getLong(0) % divisor);
        } else {
            row.setDecimal(row.getDecimal(0).remainder(row.getDecimal(1)));
        }
    }

    private static void truncatedQuotient(Row row) {
        divisor(row);
        row.setDecimal(row.getDecimal(0).divideToIntegralValue(row.getDecimal(1)));
    }

    /** Gives the double nearest to the exact quotient, so that 0.3 / 0.1 is 3. */
    private static void divideDecimals(Row row) {
        long divisor = divisor(row);
        int shift = row.type(1).scale() - row.type(0).scale();
        if (row.fitsLong(0) && row.fitsLong(1)) {
            double quotient = DecimalQuotient.ofUnscaled(row.getLong(0), divisor, shift);
            if (!Double.isNaN(quotient)) {
                row.setDouble(quotient);
                return;
            }
        }
        row.setDouble(row.getDecimal(0)
                .divide(row.getDecimal(1), MathContext.DECIMAL128)
                .doubleValue());
    }

    private static void onIntegers(FunctionLibrary library, String name, RowFunction body) {
        ScalarFunction function = new ScalarFunction(name, RowKernels.of(body));
        library.rule(name, arguments -> {
            List<Expression> numbers = twoNumbers(arguments);
            return numbers != null && Coercion.commonTypeOf(numbers).isInteger()
                    ? new Call(function, numbers, Coercion.commonTypeOf(numbers))
                    : null;
        });
    }

    private static void shift(Row row, boolean left) {
        TypeKind kind = row.resultType().kind();
        int distance = (int) row.getLong(1) & (kind == TypeKind.BIGINT ? 63 : 31);
        long value = left ? row.getLong(0) << distance : row.getLong(0) >> distance;
        row.setLong(kind == TypeKind.BIGINT ? value : kind == TypeKind.INTEGER ? (int) value : (short) value);
    }

    private static long gcd(long left, long right) {
        return right == 0 ? left : gcd(right, left % right);
    }

    private static void leastCommonMultiple(Row row) {
        long left = row.getLong(0);
        long right = row.getLong(1);
        row.setExact(left == 0 ? 0 : Math.absExact(Math.multiplyExact(left / gcd(left, right), right)));
    }
}

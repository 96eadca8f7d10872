package dev.silt.engine.function;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.SortedSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Resolves functions and operators by their PostgreSQL names, in any case. */
public final class FunctionCatalog {
    private static final FunctionLibrary LIBRARY = build();
    private static final SortedSet<String> NAMES = Collections.unmodifiableSortedSet(LIBRARY.names());
    private static final int NO_MATCH = 1_000_000;

    private FunctionCatalog() {}

    /** The typed call, with its implicit casts. Throws UNKNOWN_FUNCTION or TYPE_MISMATCH. */
    public static Expression call(String name, List<Expression> arguments) {
        String key = name.toLowerCase(Locale.ROOT);
        if (!NAMES.contains(key)) {
            throw new SiltException(ErrorCode.UNKNOWN_FUNCTION, describe(key) + " does not exist");
        }
        for (FunctionLibrary.Rule rule : LIBRARY.rules(key)) {
            Expression bound = rule.bind(arguments);
            if (bound != null) {
                return bound;
            }
        }
        FunctionLibrary.Overload best = null;
        int leastCost = NO_MATCH;
        for (FunctionLibrary.Overload overload : LIBRARY.overloads(key)) {
            int cost = cost(overload.parameters(), arguments, isOperator(key));
            if (cost < leastCost) {
                best = overload;
                leastCost = cost;
            }
        }
        if (best == null) {
            throw mismatch(key, arguments);
        }
        List<Expression> cast = new ArrayList<>();
        for (int i = 0; i < arguments.size(); i++) {
            cast.add(Coercion.implicit(arguments.get(i), best.parameters().get(i)));
        }
        return Objects.requireNonNull(best.rule().bind(cast));
    }

    /** Every function and operator, in lower case. */
    public static SortedSet<String> names() {
        return NAMES;
    }

    public static boolean contains(String name) {
        return NAMES.contains(name.toLowerCase(Locale.ROOT));
    }

    /** Whether two calls with the same arguments in one statement may differ. */
    public static boolean isVolatile(String name) {
        return LIBRARY.isVolatile(name.toLowerCase(Locale.ROOT));
    }

    /** Fewer casts win, and then casts to PostgreSQL's preferred types. A tie goes to the overload defined first. */
    private static int cost(List<DataType> parameters, List<Expression> arguments, boolean operator) {
        if (parameters.size() != arguments.size()) {
            return NO_MATCH;
        }
        int cost = 0;
        for (int i = 0; i < parameters.size(); i++) {
            TypeKind wanted = parameters.get(i).kind();
            Expression argument = arguments.get(i);
            boolean preferred = wanted == TypeKind.DOUBLE || wanted == TypeKind.TIMESTAMPTZ;
            if (argument instanceof Untyped) {
                boolean likeOther = operator && parameters.stream().allMatch(type -> type.kind() == wanted);
                cost += likeOther
                        ? 0
                        : wanted == TypeKind.VARCHAR ? 1 : preferred || wanted == TypeKind.INTERVAL ? 2 : 3;
            } else if (!Coercion.canCast(argument.type(), parameters.get(i), CastMode.IMPLICIT)) {
                return NO_MATCH;
            } else if (argument.type().kind() != wanted && wanted != TypeKind.BIGINT) {
                cost += preferred ? 100 : 110;
            }
        }
        return cost;
    }

    private static SiltException mismatch(String name, List<Expression> arguments) {
        String message = describe(name) + " does not take "
                + signature(arguments.stream().map(Expression::type));
        if (!isOperator(name) && LIBRARY.rules(name).isEmpty()) {
            message += LIBRARY.overloads(name).stream()
                    .map(overload -> signature(overload.parameters().stream()))
                    .collect(Collectors.joining(" or ", "; it takes ", ""));
        }
        return new SiltException(ErrorCode.TYPE_MISMATCH, message);
    }

    private static String signature(Stream<DataType> types) {
        return types.map(type -> type.kind().name()).collect(Collectors.joining(", ", "(", ")"));
    }

    private static String describe(String name) {
        return (isOperator(name) ? "operator " : "function ") + name;
    }

    private static boolean isOperator(String name) {
        return !name.isEmpty() && !Character.isLetter(name.charAt(0));
    }

    private static FunctionLibrary build() {
        FunctionLibrary library = new FunctionLibrary();
        Forms.register(library);
        Arithmetic.register(library);
        Rounding.register(library);
        MathFunctions.register(library);
        StringSlices.register(library);
        StringBuilders.register(library);
        BinaryFunctions.register(library);
        PatternFunctions.register(library);
        JsonFunctions.register(library);
        TemporalArithmetic.register(library);
        TemporalFunctions.register(library);
        Extraction.register(library);
        Truncation.register(library);
        TemporalFormat.register(library);
        NumberFormat.register(library);
        return library;
    }
}

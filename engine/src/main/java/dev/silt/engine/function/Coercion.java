package dev.silt.engine.function;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.ConstantFolder;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Cast;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expression.Untyped;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** PostgreSQL's rules for casting, and for giving several values one type. */
public final class Coercion {
    private static final Map<String, Integer> RELATIVE_DAYS = Map.of("yesterday", -1, "today", 0, "tomorrow", 1);

    private Coercion() {}

    public static boolean canCast(DataType from, DataType to, CastMode mode) {
        CastMode required = Casts.requiredMode(from.kind(), to.kind());
        return required != null && required.compareTo(mode) <= 0;
    }

    /** Casts, or throws TYPE_MISMATCH. An untyped literal becomes any type, and is read at once. */
    public static Expression cast(Expression expression, DataType type, CastMode mode) {
        if (expression instanceof Untyped untyped) {
            String text = untyped.textAs(type);
            return text == null ? new Literal(type, null) : read(text, type, mode);
        }
        DataType from = expression.type();
        if (from.equals(type)) {
            return expression;
        }
        if (!canCast(from, type, mode)) {
            throw new SiltException(
                    ErrorCode.TYPE_MISMATCH,
                    canCast(from, type, CastMode.EXPLICIT)
                            ? "expected " + type + " but found " + from + "; add a cast"
                            : "cannot cast " + from + " to " + type);
        }
        // Only text is treated differently by mode, and equal casts should be equal expressions.
        Cast cast = new Cast(expression, type, type.kind() == TypeKind.VARCHAR ? mode : CastMode.IMPLICIT);
        return expression instanceof Literal ? ConstantFolder.fold(cast) : cast;
    }

    /** Makes an untyped literal a VARCHAR. */
    public static Expression resolve(Expression expression) {
        return expression instanceof Untyped untyped ? new Literal(DataType.VARCHAR, untyped.text()) : expression;
    }

    public static Expression condition(Expression expression) {
        if (!(expression instanceof Untyped) && expression.type().kind() != TypeKind.BOOLEAN) {
            throw new SiltException(ErrorCode.TYPE_MISMATCH, "a condition must be BOOLEAN, not " + expression.type());
        }
        return implicit(expression, DataType.BOOLEAN);
    }

    /** The type to which all of some types are cast, or TYPE_MISMATCH. A DECIMAL keeps the greatest scale. */
    public static DataType commonType(List<DataType> types) {
        DataType common = types.isEmpty() ? DataType.VARCHAR : types.getFirst();
        for (DataType type : types) {
            common = commonType(common, type);
        }
        return common;
    }

    /** As {@link #commonType}, with literals taking their type from the others. */
    public static DataType commonTypeOf(List<Expression> expressions) {
        List<DataType> types = new ArrayList<>();
        for (Expression expression : expressions) {
            if (!(expression instanceof Untyped)) {
                types.add(expression.type());
            }
        }
        DataType common = commonType(types);
        if (common.kind() != TypeKind.DECIMAL) {
            return types.size() == expressions.size() ? common : DataType.of(common.kind());
        }
        return commonType(expressions.stream()
                .map(expression -> asDecimal(adopt(expression, common)).type())
                .toList());
    }

    /** Casts each to their common type. */
    public static List<Expression> unify(List<Expression> expressions) {
        DataType common = commonTypeOf(expressions);
        return expressions.stream()
                .map(expression -> implicit(expression, common))
                .toList();
    }

    static Expression implicit(Expression expression, DataType type) {
        return cast(expression, type, CastMode.IMPLICIT);
    }

    /** Gives an untyped literal the kind of a type, without that type's limits. */
    public static Expression adopt(Expression expression, DataType context) {
        if (!(expression instanceof Untyped untyped)) {
            return expression;
        }
        if (context.kind() != TypeKind.DECIMAL) {
            return implicit(expression, DataType.of(context.kind()));
        }
        String text = untyped.textAs(context);
        if (text == null) {
            return new Literal(context, null);
        }
        // Reading it as a DOUBLE checks its form, and gives NaN and the infinities a type that holds them.
        Expression approximate = implicit(expression, DataType.DOUBLE);
        try {
            return text.length() > 1000 ? approximate : Literal.of(new BigDecimal(text.strip()));
        } catch (NumberFormatException notFinite) {
            return approximate;
        }
    }

    /** Makes an integer the narrowest DECIMAL that is sure to hold it. */
    static Expression asDecimal(Expression expression) {
        if (!expression.type().isInteger()) {
            return expression;
        }
        return expression instanceof Literal(DataType _, Long value)
                ? Literal.of(BigDecimal.valueOf(value))
                : implicit(expression, decimal(expression.type().integerDigits(), 0));
    }

    /** A DECIMAL with as many of the digits before the point as there is room for. */
    static DataType decimal(int integerDigits, int scale) {
        return DataType.decimal(Math.clamp((long) integerDigits + scale, 1, DataType.MAX_DECIMAL_DIGITS), scale);
    }

    private static DataType commonType(DataType left, DataType right) {
        if (left.equals(right)) {
            return left;
        }
        if (Casts.isExact(left) && Casts.isExact(right) && !(left.isInteger() && right.isInteger())) {
            return decimal(
                    Math.max(left.integerDigits(), right.integerDigits()), Math.max(left.scale(), right.scale()));
        }
        if (canCast(left, right, CastMode.IMPLICIT)) {
            return DataType.of(right.kind());
        }
        if (canCast(right, left, CastMode.IMPLICIT)) {
            return DataType.of(left.kind());
        }
        throw new SiltException(
                ErrorCode.TYPE_MISMATCH, "types " + left + " and " + right + " cannot be matched; add a cast");
    }

    private static Expression read(String text, DataType type, CastMode mode) {
        if (type.kind() == TypeKind.VARCHAR) {
            return cast(Literal.of(text), type, mode);
        }
        if (canCast(DataType.TIMESTAMPTZ, type, CastMode.ASSIGNMENT)) {
            String word = text.strip().toLowerCase(Locale.ROOT);
            Integer days = RELATIVE_DAYS.get(word);
            if (word.equals("now")) {
                return cast(FunctionCatalog.call("now", List.of()), type, CastMode.EXPLICIT);
            }
            if (days != null) {
                Expression today = FunctionCatalog.call("current_date", List.of());
                return cast(FunctionCatalog.call("+", List.of(today, Literal.of(days))), type, CastMode.EXPLICIT);
            }
        }
        ValueVector value = ValueVector.create(type.layout(), 1);
        new ValueParser(type, ValueParser.Mode.ROUND).parse(text, value);
        // Its value depends on the session's zone, so only its form could be checked.
        return type.kind() == TypeKind.TIMESTAMPTZ
                ? cast(Literal.of(text), type, CastMode.EXPLICIT)
                : Literal.read(type, value, 0);
    }
}

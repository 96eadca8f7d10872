package dev.silt.sql.statement;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.type.DataType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns a request's parameters into literals. */
final class Parameters {
    private Parameters() {}

    /** Text and NULL take their type from where they stand, as quoted literals do. */
    static Expression literal(@Nullable Object value) {
        return switch (value) {
            case null -> new Expression.Untyped(null);
            case Expression typed -> typed;
            case String text -> new Expression.Untyped(text);
            case Boolean flag -> flag ? Expression.TRUE : Expression.FALSE;
            case BigDecimal decimal -> Expression.Literal.of(decimal);
            case BigInteger integer ->
                integer.bitLength() < Long.SIZE
                        ? Expression.Literal.of(integer.longValue())
                        : Expression.Literal.of(new BigDecimal(integer));
            case Double _, Float _ -> new Expression.Literal(DataType.DOUBLE, value);
            case Number integer -> Expression.Literal.of(integer.longValue());
            case byte[] bytes -> new Expression.Literal(DataType.VARBINARY, bytes.clone());
            case LocalDate date -> new Expression.Literal(DataType.DATE, date);
            case LocalTime time -> new Expression.Literal(DataType.TIME, time);
            case LocalDateTime timestamp -> new Expression.Literal(DataType.TIMESTAMP, timestamp);
            case Instant instant -> new Expression.Literal(DataType.TIMESTAMPTZ, instant);
            case UUID uuid -> new Expression.Literal(DataType.UUID, uuid);
            default ->
                throw new SiltException(
                        ErrorCode.INVALID_REQUEST,
                        "a parameter must be a single value: text, a number, a boolean or null");
        };
    }
}

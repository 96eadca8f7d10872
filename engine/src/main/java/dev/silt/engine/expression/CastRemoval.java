package dev.silt.engine.expression;

import static dev.silt.engine.type.Calendar.MICROS_PER_DAY;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;

import dev.silt.engine.expression.Expression.And;
import dev.silt.engine.expression.Expression.Cast;
import dev.silt.engine.expression.Expression.Comparison;
import dev.silt.engine.expression.Expression.InList;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.kernel.Casts;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Int64Vector;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Moves a cast from the column's side of a comparison to the constant's, so that stored values are compared as is. */
final class CastRemoval {
    private CastRemoval() {}

    /** Also puts the constant on the right. Without a zone, casts that need one stay. */
    static Expression simplify(Comparison comparison, @Nullable ZoneId zone) {
        Comparator comparator = comparison.comparator();
        if (comparison.left() instanceof Literal && !(comparison.right() instanceof Literal)) {
            return simplify(
                    new Comparison(comparator.flip(), /* left= */ comparison.right(), /* right= */ comparison.left()),
                    zone);
        }
        if (!(comparison.left() instanceof Cast cast && comparison.right() instanceof Literal constant)) {
            return comparison;
        }
        Expression operand = cast.operand();
        Expression simpler = null;
        if (isExactWidening(cast)) {
            BigDecimal value = toDecimal(constant);
            BigDecimal floor = value.setScale(operand.type().scale(), RoundingMode.FLOOR);
            if (fits(floor, operand.type())) {
                Literal bound = new Literal(operand.type(), floor);
                simpler = compareWithFloor(comparator, operand, bound, floor.compareTo(value) == 0);
            }
        } else if (Casts.isIdentity(operand.type(), cast.type())) {
            simpler = new Comparison(comparator, operand, constant);
        } else if (isMoment(operand.type())
                && isMoment(cast.type())
                && cast.type().precision() < 0) {
            simpler = simplifyTemporal(comparator, cast, ((Int64Vector) constant.toVector()).get(0), zone);
        }
        if (simpler instanceof Comparison next) {
            return simplify(next, zone);
        }
        return simpler == null ? comparison : simpler;
    }

    static Expression simplify(InList in) {
        if (!(in.operand() instanceof Cast cast) || !InLists.isSet(in)) {
            return in;
        }
        DataType type = cast.operand().type();
        if (!isExactWidening(cast)) {
            return Casts.isIdentity(type, cast.type()) ? new InList(cast.operand(), in.items()) : in;
        }
        List<Expression> items = new ArrayList<>();
        for (Expression item : in.items()) {
            BigDecimal value = toDecimal((Literal) item);
            if (value.stripTrailingZeros().scale() > type.scale() || !fits(value, type)) {
                return in;
            }
            items.add(new Literal(type, value));
        }
        return new InList(cast.operand(), items);
    }

    static BigDecimal toDecimal(Literal exact) {
        Object value = Objects.requireNonNull(exact.value());
        return value instanceof BigDecimal decimal ? decimal : BigDecimal.valueOf((Long) value);
    }

    private static @Nullable Expression simplifyTemporal(
            Comparator comparator, Cast cast, long constant, @Nullable ZoneId zone) {
        Expression operand = cast.operand();
        long offset = 0;
        if (Casts.dependsOnZone(operand.type(), cast.type())) {
            // Where the offset changes, order on the wall clock is not the order of instants.
            if (zone == null || !zone.getRules().isFixedOffset()) {
                return null;
            }
            offset = zone.getRules().getOffset(Instant.EPOCH).getTotalSeconds() * MICROS_PER_SECOND;
        }
        boolean toDate = cast.type().kind() == TypeKind.DATE;
        long day = toDate ? constant : Calendar.dayOf(constant);
        if (day <= Calendar.MIN_DAY || day >= Calendar.MAX_TIMESTAMP_DAY - 1) {
            return null;
        }
        if (toDate) {
            long start = constant * MICROS_PER_DAY - offset;
            return compareWithSpan(comparator, operand, start, start + MICROS_PER_DAY - 1);
        }
        long value = cast.type().kind() == TypeKind.TIMESTAMPTZ ? constant + offset : constant - offset;
        if (operand.type().kind() != TypeKind.DATE) {
            return new Comparison(comparator, operand, literal(operand.type(), value));
        }
        Literal floor = literal(DataType.DATE, Calendar.dayOf(value));
        return compareWithFloor(comparator, operand, floor, Calendar.timeOf(value) == 0);
    }

    /** Compares with a constant that lies at {@code floor}, or between it and the next value of the type. */
    private static @Nullable Expression compareWithFloor(
            Comparator comparator, Expression operand, Literal floor, boolean exact) {
        if (exact) {
            return new Comparison(comparator, operand, floor);
        }
        if (comparator.holds(-1) == comparator.holds(1)) {
            return null;
        }
        return new Comparison(comparator.holds(-1) ? Comparator.LESS_OR_EQUAL : Comparator.GREATER, operand, floor);
    }

    /** Compares with a constant to which every value from {@code first} to {@code last} is cast. */
    private static @Nullable Expression compareWithSpan(
            Comparator comparator, Expression operand, long first, long last) {
        Literal start = literal(operand.type(), first);
        Literal end = literal(operand.type(), last);
        return switch (comparator) {
            case LESS, GREATER_OR_EQUAL -> new Comparison(comparator, operand, start);
            case GREATER, LESS_OR_EQUAL -> new Comparison(comparator, operand, end);
            case NOT_EQUAL -> null;
            case EQUAL ->
                Expressions.isVolatile(operand)
                        ? null
                        : new And(List.of(
                                new Comparison(Comparator.GREATER_OR_EQUAL, operand, start),
                                new Comparison(Comparator.LESS_OR_EQUAL, operand, end)));
        };
    }

    private static Literal literal(DataType type, long value) {
        Int64Vector vector = new Int64Vector(1);
        vector.append(value);
        return Literal.read(type, vector, 0);
    }

    private static boolean isExactWidening(Cast cast) {
        return Casts.isExact(cast.type())
                && Expressions.isWidening(cast.operand().type(), cast.type());
    }

    private static boolean isMoment(DataType type) {
        return type.kind() == TypeKind.DATE || type.kind() == TypeKind.TIMESTAMP || type.kind() == TypeKind.TIMESTAMPTZ;
    }

    private static boolean fits(BigDecimal value, DataType type) {
        int bits = value.toBigInteger().bitLength();
        return switch (type.kind()) {
            case SMALLINT -> bits < Short.SIZE;
            case INTEGER -> bits < Integer.SIZE;
            case BIGINT -> bits < Long.SIZE;
            default -> value.abs().compareTo(BigDecimal.TEN.pow(type.integerDigits())) < 0;
        };
    }
}

package dev.silt.engine.vector;

import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Single values as Java objects, for cold paths such as literals and system tables: Boolean, Long, Double, BigDecimal,
 * String, byte[], LocalDate, LocalTime, LocalDateTime, Instant, UUID and Interval. Ranges are the caller's to check.
 */
public final class Values {
    private static final long MICROS_PER_SECOND = 1_000_000;

    private Values() {}

    /** A vector of the given values. */
    public static ValueVector vectorOf(DataType type, @Nullable Object... values) {
        ValueVector vector = ValueVector.create(type.layout(), values.length);
        for (Object value : values) {
            append(type, vector, value);
        }
        return vector;
    }

    /** A vector of one row. */
    public static ValueVector single(DataType type, @Nullable Object value) {
        ValueVector vector = ValueVector.create(type.layout(), 1);
        append(type, vector, value);
        return vector;
    }

    public static @Nullable Object read(DataType type, ValueVector vector, int row) {
        if (vector.isNull(row)) {
            return null;
        }
        return switch (vector) {
            case Int64Vector longs -> fromLong(type, longs.get(row));
            case Float64Vector doubles -> doubles.get(row);
            case Int128Vector wide -> fromWords(type, wide.high(row), wide.low(row));
            case BytesVector bytes -> type.equals(DataType.VARBINARY) ? bytes.getBytes(row) : bytes.getString(row);
        };
    }

    public static void append(DataType type, ValueVector vector, @Nullable Object value) {
        if (value == null) {
            vector.appendNull();
            return;
        }
        switch (vector) {
            case Int64Vector longs -> longs.append(toLong(type, value));
            case Float64Vector doubles -> doubles.append(((Number) value).doubleValue());
            case Int128Vector wide -> appendWide(type, wide, value);
            case BytesVector bytes when value instanceof String text -> bytes.append(text);
            case BytesVector bytes -> bytes.append((byte[]) value);
        }
    }

    public static BigInteger toBigInteger(long high, long low) {
        return high == low >> 63
                ? BigInteger.valueOf(low)
                : new BigInteger(
                        ByteBuffer.allocate(16).putLong(high).putLong(low).array());
    }

    public static Instant toInstant(long micros) {
        return Instant.ofEpochSecond(
                Math.floorDiv(micros, MICROS_PER_SECOND), Math.floorMod(micros, MICROS_PER_SECOND) * 1000);
    }

    /** Drops the digits below a microsecond. */
    public static long toMicros(Instant instant) {
        long seconds = instant.getEpochSecond();
        // Borrowing a second keeps the product in range for the earliest instants.
        long borrowed = seconds < 0 ? 1 : 0;
        return Math.addExact(
                Math.multiplyExact(seconds + borrowed, MICROS_PER_SECOND),
                instant.getNano() / 1000 - borrowed * MICROS_PER_SECOND);
    }

    private static Object fromLong(DataType type, long value) {
        return switch (type.kind()) {
            case BOOLEAN -> value != 0;
            case DECIMAL -> BigDecimal.valueOf(value, type.scale());
            case DATE -> LocalDate.ofEpochDay(value);
            // LocalTime.MAX stands for 24:00.
            case TIME -> value == Calendar.MICROS_PER_DAY ? LocalTime.MAX : LocalTime.MIDNIGHT.plusNanos(value * 1000);
            case TIMESTAMP -> LocalDateTime.ofInstant(toInstant(value), ZoneOffset.UTC);
            case TIMESTAMPTZ -> toInstant(value);
            default -> value;
        };
    }

    private static Object fromWords(DataType type, long high, long low) {
        return switch (type.kind()) {
            case UUID -> new UUID(high ^ Long.MIN_VALUE, low);
            case INTERVAL -> Interval.fromWords(high, low);
            default -> new BigDecimal(toBigInteger(high, low), type.scale());
        };
    }

    private static long toLong(DataType type, Object value) {
        return switch (value) {
            case Boolean flag -> flag ? 1 : 0;
            case BigDecimal decimal -> unscaled(type, decimal).longValueExact();
            case LocalDate date -> date.toEpochDay();
            case LocalTime time -> time.equals(LocalTime.MAX) ? Calendar.MICROS_PER_DAY : time.toNanoOfDay() / 1000;
            case LocalDateTime timestamp -> toMicros(timestamp.toInstant(ZoneOffset.UTC));
            case Instant instant -> toMicros(instant);
            default -> ((Number) value).longValue();
        };
    }

    private static void appendWide(DataType type, Int128Vector vector, Object value) {
        switch (value) {
            case UUID uuid ->
                vector.append(uuid.getMostSignificantBits() ^ Long.MIN_VALUE, uuid.getLeastSignificantBits());
            case Interval interval -> vector.append(interval.highWord(), interval.microseconds());
            default -> {
                BigInteger unscaled = unscaled(type, (BigDecimal) value);
                vector.append(unscaled.shiftRight(Long.SIZE).longValueExact(), unscaled.longValue());
            }
        }
    }

    private static BigInteger unscaled(DataType type, BigDecimal decimal) {
        return decimal.movePointRight(type.scale()).toBigIntegerExact();
    }
}

package dev.silt.trino.table;

import io.airlift.slice.Slice;
import io.airlift.slice.SliceUtf8;
import io.trino.spi.type.DateType;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Int128;
import io.trino.spi.type.LongTimestampWithTimeZone;
import io.trino.spi.type.RealType;
import io.trino.spi.type.TimeType;
import io.trino.spi.type.TimestampType;
import io.trino.spi.type.TimestampWithTimeZoneType;
import io.trino.spi.type.Type;
import io.trino.spi.type.UuidType;
import io.trino.spi.type.VarbinaryType;
import io.trino.spi.type.VarcharType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Optional;

/** Turns Trino's values into typed parameters. */
public final class Literals {
    private static final long PICOS_PER_NANO = 1000;
    // Both systems spell the years from 1 to 9999 alike.
    private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999999Z");

    private Literals() {}

    /** Empty unless Silt is sure to read the very same value. */
    public static Optional<Sql> of(Type type, Object value) {
        return Types.toSilt(type).flatMap(_ -> text(type, value)).map(text -> Types.cast(Sql.parameter(text), type));
    }

    public static BigDecimal decimal(DecimalType type, Object value) {
        return value instanceof Int128 wide
                ? new BigDecimal(wide.toBigInteger(), type.getScale())
                : BigDecimal.valueOf((long) value, type.getScale());
    }

    /** Empty for bytes that Trino lets pass as text and Silt would not. */
    public static Optional<String> text(Slice bytes) {
        return Optional.of(bytes)
                .filter(valid -> SliceUtf8.fixInvalidUtf8(valid).equals(valid) && valid.indexOfByte(0) < 0)
                .map(Slice::toStringUtf8);
    }

    private static Optional<String> text(Type type, Object value) {
        return switch (type) {
            case RealType _ -> Optional.of(Float.toString(Float.intBitsToFloat((int) (long) value)));
            case DecimalType decimal -> Optional.of(decimal(decimal, value).toPlainString());
            case VarcharType _ -> text((Slice) value);
            case VarbinaryType _ -> Optional.of("\\x" + HexFormat.of().formatHex(((Slice) value).getBytes()));
            case UuidType _ ->
                Optional.of(UuidType.trinoUuidToJavaUuid((Slice) value).toString());
            case DateType _ ->
                utc(Instant.EPOCH.plus((long) value, ChronoUnit.DAYS))
                        .map(_ -> LocalDate.ofEpochDay((long) value).toString());
            case TimeType _ ->
                Optional.of(
                        LocalTime.ofNanoOfDay((long) value / PICOS_PER_NANO).format(DateTimeFormatter.ISO_LOCAL_TIME));
            case TimestampType _ ->
                utc(Instant.EPOCH.plus((long) value, ChronoUnit.MICROS)).map(text -> text.replace("Z", ""));
            case TimestampWithTimeZoneType _ -> {
                LongTimestampWithTimeZone moment = (LongTimestampWithTimeZone) value;
                yield utc(Instant.ofEpochMilli(moment.getEpochMillis())
                        .plusNanos(moment.getPicosOfMilli() / PICOS_PER_NANO));
            }
            default -> Optional.of(value.toString());
        };
    }

    private static Optional<String> utc(Instant instant) {
        return instant.isBefore(EARLIEST) || instant.isAfter(LATEST)
                ? Optional.empty()
                : Optional.of(instant.toString());
    }
}

package dev.silt.ingest.value;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.DateOrder;
import dev.silt.ingest.definition.DecodingOptions.TimestampUnit;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Reads dates, times and timestamps that come as text, or as counts of a unit that is never guessed from their size. */
final class TemporalReader implements ValueReader.Conversion {
    private static final long POSTGRES_INFINITY = 9223372036825200000L;
    private static final long POSTGRES_MINUS_INFINITY = -9223372036832400000L;

    /** 9999-12-31. Without a schema, a greater number is more likely 20240131, or seconds. */
    private static final long LAST_UNDECLARED_DAY = 2_932_896;

    private static final Pattern YEAR_LAST = Pattern.compile("\\s*(\\d{1,2})[-/.] ?(\\d{1,2})[-/.] ?(\\d{4})(\\D.*)?");
    private static final Pattern WEEKDAY = Pattern.compile("(?i)\\s*(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +(.*)");

    private final DataType column;
    private final ValueParser parser;
    private final @Nullable DateOrder dateOrder;
    private final boolean zeroDates;
    private final boolean nanoseconds;
    private final long multiplier;
    private final long least;
    private final long greatest;

    TemporalReader(Field field, DataType column, DecodingOptions options) {
        this.column = column;
        parser = new ValueParser(column, ValueParser.Mode.EXACT);
        dateOrder = options.dateOrder();
        zeroDates = options.format().isMysqlLog();
        TimestampUnit unit = unit(field.wire(), column, options);
        nanoseconds =
                unit == TimestampUnit.NANOSECONDS && column.kind() != TypeKind.DATE && field.wire() != WireType.DAYS;
        if (column.kind() == TypeKind.DATE) {
            multiplier = 1;
            least = Calendar.MIN_DAY;
            greatest = field.wire() == WireType.UNDECLARED ? LAST_UNDECLARED_DAY : Calendar.MAX_DAY;
            return;
        }
        if (field.wire() == WireType.DAYS) {
            multiplier = Calendar.MICROS_PER_DAY;
        } else {
            multiplier = unit == TimestampUnit.SECONDS ? 1_000_000 : unit == TimestampUnit.MILLISECONDS ? 1000 : 1;
        }
        boolean time = column.kind() == TypeKind.TIME;
        least = time ? 0 : Calendar.MIN_DAY * Calendar.MICROS_PER_DAY / multiplier;
        greatest = (time ? 1 : Calendar.MAX_TIMESTAMP_DAY) * Calendar.MICROS_PER_DAY / multiplier;
    }

    static boolean isTemporal(DataType type) {
        return switch (type.kind()) {
            case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> true;
            default -> false;
        };
    }

    @Override
    public void read(JsonReader json, ValueVector target) {
        if (json.peek() == '"') {
            json.readString();
            readText(json, target);
        } else if (json.tryInteger()) {
            append(json.integer(), (Int64Vector) target);
        } else {
            json.readRaw();
            readUnusualNumber(json.textAsString(), (Int64Vector) target);
        }
    }

    private static TimestampUnit unit(WireType wire, DataType column, DecodingOptions options) {
        TimestampUnit chosen = switch (wire) {
            case MILLISECONDS -> TimestampUnit.MILLISECONDS;
            case MICROSECONDS -> TimestampUnit.MICROSECONDS;
            case NANOSECONDS -> TimestampUnit.NANOSECONDS;
            default -> options.timestampUnit();
        };
        if (chosen != null) {
            return chosen;
        }
        int digits = column.precision() == DataType.UNSPECIFIED ? 6 : column.precision();
        return digits <= 3
                ? TimestampUnit.MILLISECONDS
                : digits <= 6 ? TimestampUnit.MICROSECONDS : TimestampUnit.NANOSECONDS;
    }

    private void append(long number, Int64Vector target) {
        long count = nanoseconds ? Math.floorDiv(number, 1000) : number;
        if (count < least || count > greatest) {
            throw outOfRange(Long.toString(number));
        }
        target.append(count * multiplier);
    }

    private void readUnusualNumber(String text, Int64Vector target) {
        if (!text.matches("-?\\d{1,20}(\\.\\d{1,20})?([eE][-+]?\\d{1,2})?")) {
            throw outOfRange(text.length() > 40 ? text.substring(0, 40) + "…" : text);
        }
        BigDecimal number = new BigDecimal(text);
        try {
            if (column.kind() != TypeKind.DATE && number.scale() > 0) {
                BigDecimal micros =
                        nanoseconds ? number.movePointLeft(3) : number.multiply(BigDecimal.valueOf(multiplier));
                long whole = micros.setScale(0, RoundingMode.FLOOR).longValueExact();
                if (whole < least * multiplier || whole > greatest * multiplier) {
                    throw outOfRange(text);
                }
                target.append(whole);
                return;
            }
            long count = number.longValueExact();
            boolean timestamp = column.kind() == TypeKind.TIMESTAMP || column.kind() == TypeKind.TIMESTAMPTZ;
            if (timestamp && (count == POSTGRES_INFINITY || count == POSTGRES_MINUS_INFINITY)) {
                target.append(count < 0 ? Long.MIN_VALUE : Long.MAX_VALUE);
            } else {
                append(count, target);
            }
        } catch (ArithmeticException _) {
            throw outOfRange(text);
        }
    }

    private void readText(JsonReader json, ValueVector target) {
        try {
            parser.parse(json.text(), json.textStart(), json.textLength(), target);
        } catch (SiltException e) {
            String text = json.textAsString();
            Matcher weekday = WEEKDAY.matcher(text);
            Matcher yearLast = YEAR_LAST.matcher(text);
            if (zeroDates && text.startsWith("0000-00-00")) {
                target.appendNull();
            } else if (weekday.matches()) {
                parser.parse(weekday.group(1), target);
            } else if (yearLast.matches() && column.kind() != TypeKind.TIME) {
                parser.parse(yearFirst(yearLast), target);
            } else {
                throw e;
            }
        }
    }

    private String yearFirst(Matcher date) {
        int first = Integer.parseInt(date.group(1));
        int second = Integer.parseInt(date.group(2));
        if (dateOrder == null && first != second && first <= 12 && second <= 12) {
            throw ValueReader.invalid(
                    "\"%s\" is ambiguous, as either the day or the month comes first: set date_order to 'dmy' or 'mdy'"
                            .formatted(date.group()));
        }
        boolean dayFirst = dateOrder == null ? first > 12 : dateOrder == DateOrder.DMY;
        String rest = date.group(4);
        return date.group(3) + "-" + (dayFirst ? second + "-" + first : first + "-" + second)
                + (rest == null ? "" : rest);
    }

    private SiltException outOfRange(String number) {
        String rule = switch (column.kind()) {
            case DATE -> "a number counts days from 1970-01-01";
            case TIME ->
                "a number counts from midnight and stays within the day; make the column VARCHAR for longer spans";
            default -> "a number counts from 1970-01-01, in the schema's unit or else in timestamp_unit";
        };
        return new SiltException(ErrorCode.OUT_OF_RANGE, "%s is no %s: %s".formatted(number, column, rule));
    }
}

package dev.silt.engine.function;

import static dev.silt.engine.type.Calendar.MICROS_PER_HOUR;
import static dev.silt.engine.type.Calendar.MICROS_PER_MINUTE;
import static dev.silt.engine.type.Calendar.MICROS_PER_SECOND;
import static dev.silt.engine.type.DataType.DATE;
import static dev.silt.engine.type.DataType.INTERVAL;
import static dev.silt.engine.type.DataType.TIMESTAMP;
import static dev.silt.engine.type.DataType.TIMESTAMPTZ;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Values;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** {@code to_char} for timestamps and intervals. */
final class TemporalFormat {
    private static final int LONGEST_NAME = 9;

    private TemporalFormat() {}

    static void register(FunctionLibrary library) {
        ScalarFunction.Trait stable = ScalarFunction.Trait.STABLE;
        library.add("to_char", List.of(TIMESTAMP, VARCHAR), VARCHAR, TemporalFormat::format);
        library.add("to_char", List.of(TIMESTAMPTZ, VARCHAR), VARCHAR, TemporalFormat::format, stable);
        library.add("to_char", List.of(INTERVAL, VARCHAR), VARCHAR, TemporalFormat::format);
        List<DataType> texts = List.of(VARCHAR, VARCHAR);
        library.add(
                "to_timestamp", texts, TIMESTAMPTZ, row -> row.setLong(read(row).instant(row.clock())), stable);
        library.add("to_date", texts, DATE, row -> row.setLong(read(row).days()));
    }

    private static TemporalTemplate template(Row row) {
        return row.parsed(1, TemporalTemplate.class, TemporalTemplate::parse);
    }

    private static TemplateReader read(Row row) {
        return new TemplateReader(template(row), row.getString(0));
    }

    private static void format(Row row) {
        TypeKind kind = row.type(0).kind();
        boolean interval = kind == TypeKind.INTERVAL;
        long value = row.getLong(0);
        if (row.length(1) == 0 || (!interval && Calendar.isInfinite(value))) {
            row.setNull();
            return;
        }
        long offset = kind == TypeKind.TIMESTAMPTZ ? row.clock().offsetAt(value) : 0;
        long days = Calendar.dayOf(value + offset);
        long time = interval ? value : Calendar.timeOf(value + offset);
        TextBuffer out = row.buffer();
        for (TemporalTemplate.Item item : template(row).items()) {
            TemporalTemplate.Code code = item.code();
            if (code.digits() == 0) {
                out.append(word(row, item, days, time, offset));
                continue;
            }
            long number = switch (code) {
                case HH24 -> time / MICROS_PER_HOUR;
                case HH12, HH -> time / MICROS_PER_HOUR % 12 == 0 ? 12 : time / MICROS_PER_HOUR % 12;
                case MI -> time / MICROS_PER_MINUTE % 60;
                case SS -> time / MICROS_PER_SECOND % 60;
                case SSSS, SSSSS -> time / MICROS_PER_SECOND;
                case MS, US, FF1, FF2, FF3, FF4, FF5, FF6 ->
                    time % MICROS_PER_SECOND / Int128Math.powerOfTen(6 - code.digits());
                case TZM -> Math.abs(offset) / MICROS_PER_MINUTE % 60;
                default -> interval ? ofInterval(item, row.getInterval(0)) : ofDay(code, days);
            };
            out.appendPadded(number, item.compact() ? 1 : code.digits());
            if (!item.suffix().isEmpty()) {
                out.append(inCaseOf(item.suffix(), ordinalSuffix(Math.abs(number))));
            }
        }
        row.setBytes(out);
    }

    private static long ofDay(TemporalTemplate.Code code, long days) {
        return switch (code) {
            case YYYY -> Math.abs(Extraction.ofDay(Extraction.Field.YEAR, days));
            case YYY, YY, Y -> ofDay(TemporalTemplate.Code.YYYY, days) % Int128Math.powerOfTen(code.digits());
            case IYYY -> Math.abs(Extraction.ofDay(Extraction.Field.ISOYEAR, days));
            case IW -> Extraction.ofDay(Extraction.Field.WEEK, days);
            case ID -> Calendar.isoDayOfWeek(days);
            case MM -> Calendar.month(Calendar.toCivil(days));
            case DDD -> Extraction.ofDay(Extraction.Field.DOY, days);
            case D -> Calendar.isoDayOfWeek(days) % 7 + 1;
            case WW -> (Extraction.ofDay(Extraction.Field.DOY, days) + 6) / 7;
            case W -> (Calendar.day(Calendar.toCivil(days)) + 6) / 7;
            case CC -> Extraction.ofDay(Extraction.Field.CENTURY, days);
            case Q -> Extraction.ofDay(Extraction.Field.QUARTER, days);
            case J -> Extraction.ofDay(Extraction.Field.JULIAN, days);
            default -> Calendar.day(Calendar.toCivil(days));
        };
    }

    private static long ofInterval(TemporalTemplate.Item item, Interval interval) {
        return switch (item.code()) {
            case YYYY -> interval.months() / 12;
            case YYY, YY, Y ->
                interval.months() / 12 % Int128Math.powerOfTen(item.code().digits());
            case MM -> interval.months() % 12;
            case DD -> interval.days();
            default -> throw notInInterval(item);
        };
    }

    private static String word(Row row, TemporalTemplate.Item item, long days, long time, long offset) {
        TemporalTemplate.Code code = item.code();
        if (code == TemporalTemplate.Code.TEXT) {
            return item.text();
        }
        if (code == TemporalTemplate.Code.AM || code == TemporalTemplate.Code.PM) {
            return inCaseOf(item.text(), time / MICROS_PER_HOUR % 24 < 12 ? "AM" : "PM");
        }
        if (row.type(0).kind() == TypeKind.INTERVAL) {
            throw notInInterval(item);
        }
        long civil = Calendar.toCivil(days);
        String month = Month.of(Calendar.month(civil)).name();
        String weekday = DayOfWeek.of(Calendar.isoDayOfWeek(days)).name();
        String word = switch (code) {
            case BC, AD -> Calendar.year(civil) > 0 ? "AD" : "BC";
            case MONTH -> item.compact() ? month : month + " ".repeat(LONGEST_NAME - month.length());
            case DAY -> item.compact() ? weekday : weekday + " ".repeat(LONGEST_NAME - weekday.length());
            case MON -> month.substring(0, 3);
            case DY -> weekday.substring(0, 3);
            case TZ -> row.type(0).kind() == TypeKind.TIMESTAMPTZ ? abbreviation(row) : "";
            default -> {
                long minutes = Math.abs(offset) / MICROS_PER_MINUTE;
                TextBuffer text =
                        new TextBuffer().append(offset < 0 ? '-' : '+').appendPadded(minutes / 60, 2);
                boolean withMinutes = code == TemporalTemplate.Code.OF && minutes % 60 != 0;
                yield (withMinutes ? text.append(':').appendPadded(minutes % 60, 2) : text).toString();
            }
        };
        return inCaseOf(item.text(), word);
    }

    private static String abbreviation(Row row) {
        ZoneId zone = row.clock().zone();
        return zone.equals(ZoneOffset.UTC)
                ? "UTC"
                : DateTimeFormatter.ofPattern("zzz", Locale.US)
                        .format(Values.toInstant(row.getLong(0)).atZone(zone));
    }

    private static String ordinalSuffix(long number) {
        long last = number % 100 / 10 == 1 ? 0 : number % 10;
        return last == 1 ? "ST" : last == 2 ? "ND" : last == 3 ? "RD" : "TH";
    }

    private static String inCaseOf(String model, String upper) {
        if (Character.isUpperCase(model.charAt(1))) {
            return upper;
        }
        String lower = upper.toLowerCase(Locale.ROOT);
        return Character.isUpperCase(model.charAt(0)) ? upper.charAt(0) + lower.substring(1) : lower;
    }

    private static SiltException notInInterval(TemporalTemplate.Item item) {
        return FunctionLibrary.invalid("an INTERVAL has no " + item.text());
    }
}

package dev.silt.engine.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Compares parsing and formatting with the JDK's. */
class TextTest {
    private final Random random = new Random(7);

    @Test
    void decimalsMatchBigDecimal() {
        for (int round = 0; round < 20_000; round++) {
            int precision = 1 + random.nextInt(38);
            DataType type = DataType.decimal(precision, random.nextInt(precision + 1));
            BigDecimal magnitude = new BigDecimal(new BigInteger(random.nextInt(135), random), random.nextInt(-3, 42));
            BigDecimal value = random.nextBoolean() ? magnitude : magnitude.negate();
            String text = random.nextBoolean() ? value.toString() : value.toPlainString();
            BigDecimal rounded = value.setScale(type.scale(), RoundingMode.HALF_UP);
            String expected = rounded.precision() <= precision ? rounded.toPlainString() : "out_of_range";
            assertThat(reprint(type, ValueParser.Mode.ROUND, text)).as(text).isEqualTo(expected);
            assertThat(exactly(type, text))
                    .as(text)
                    .isEqualTo(rounded.compareTo(value) == 0 ? expected : "out_of_range");
        }
    }

    @Test
    void numbersMatchTheJdk() {
        for (int round = 0; round < 20_000; round++) {
            String integer = Long.toString(random.nextLong() >> random.nextInt(64));
            assertThat(exactly(DataType.BIGINT, integer)).isEqualTo(integer);
            String decimal =
                    new BigDecimal(integer).movePointLeft(random.nextInt(20)).toPlainString();
            assertThat(Double.parseDouble(exactly(DataType.DOUBLE, decimal))).isEqualTo(Double.parseDouble(decimal));
            assertThat(Float.parseFloat(exactly(DataType.REAL, decimal))).isEqualTo(Float.parseFloat(decimal));
            double any = Double.longBitsToDouble(random.nextLong());
            assertThat(Double.valueOf(exactly(DataType.DOUBLE, Double.toString(any))))
                    .isEqualTo(Double.valueOf(any));
        }
    }

    @Test
    void datesAndTimestampsMatchJavaTime() {
        for (int round = 0; round < 20_000; round++) {
            long day = random.nextLong(Calendar.MIN_DAY, round % 2 == 0 ? 40_000 : Calendar.MAX_DAY);
            LocalDate date = LocalDate.ofEpochDay(day);
            assertThat(exactly(DataType.DATE, date.toString())).isEqualTo(date.toString());
            assertThat(Calendar.toDays(date.getYear(), date.getMonthValue(), date.getDayOfMonth()))
                    .isEqualTo(day);
            Instant instant = Values.toInstant(
                    Calendar.toTimestamp(day % Calendar.MAX_TIMESTAMP_DAY, random.nextLong(Calendar.MICROS_PER_DAY)));
            String text = instant.atOffset(ZoneOffset.ofTotalSeconds(900 * random.nextInt(-40, 40)))
                    .toString();
            assertThat(Instant.parse(exactly(DataType.TIMESTAMPTZ, text))).isEqualTo(instant);
        }
    }

    @Test
    void plainFormsAgreeWithTheGeneralParsers() {
        List<String> samples =
                List.of("2024-02-29", "2024-01-31T23:59:59.123456Z", "0001-10-11 20:50:50", "-1234.50", "32767");
        for (int round = 0; round < 5000; round++) {
            StringBuilder text = new StringBuilder(samples.get(random.nextInt(samples.size())));
            text.setCharAt(random.nextInt(text.length()), "012369-.:T".charAt(random.nextInt(10)));
            text.setLength(text.length() - (random.nextBoolean() ? 0 : random.nextInt(text.length())));
            for (DataType type : List.of(
                    DataType.SMALLINT,
                    DataType.decimal(6, 2),
                    DataType.DATE,
                    DataType.TIMESTAMP,
                    DataType.TIMESTAMPTZ)) {
                // A leading space keeps the text off the fast paths.
                assertThat(reprint(type, ValueParser.Mode.ROUND, text.toString()))
                        .as("%s as %s", text, type)
                        .isEqualTo(reprint(type, ValueParser.Mode.ROUND, " " + text));
            }
        }
    }

    @Test
    void wordLoopsMatchStrings() {
        for (int round = 0; round < 5000; round++) {
            String text = random.ints(random.nextInt(30), 0, 9)
                    .mapToObj(at -> "@AZ[az,Á日".substring(at, at + 1))
                    .collect(Collectors.joining());
            int length = text.getBytes(UTF_8).length;
            byte[] data = (text + ",".repeat(random.nextInt(12))).getBytes(UTF_8);
            int prefix = random.nextInt(text.length() + 1);
            assertThat(Utf8.countCharacters(data, 0, length)).isEqualTo(text.length());
            assertThat(new String(data, 0, Utf8.skip(data, 0, length, prefix), UTF_8))
                    .isEqualTo(text.substring(0, prefix));
            assertThat(new String(data, 0, Utf8.indexOf(data, 0, length, (byte) ','), UTF_8))
                    .isEqualTo(text.split(",", -1)[0]);
            byte[] words = Arrays.copyOf(data, Math.ceilDiv(length, 8) * 8);
            Utf8.swapCase(words, words.length, 'A');
            assertThat(new String(words, 0, length, UTF_8))
                    .isEqualTo(text.replace('A', 'a').replace('Z', 'z'));
        }
    }

    @Test
    void zoneClocksMatchJavaTime() {
        for (String name : List.of("America/New_York", "Australia/Lord_Howe", "Pacific/Apia", "UTC")) {
            ZoneId zone = ZoneId.of(name);
            ZoneClock clock = new ZoneClock(zone);
            long micros = Values.toMicros(Instant.parse("2009-01-01T00:00:00Z"));
            for (int step = 0; step < 40_000; step++) {
                micros += 30 * Calendar.MICROS_PER_MINUTE * random.nextInt(-2, 7);
                LocalDateTime local = LocalDateTime.ofInstant(Values.toInstant(micros), ZoneOffset.UTC);
                assertThat(clock.toInstant(micros))
                        .isEqualTo(Values.toMicros(
                                local.atZone(zone).withLaterOffsetAtOverlap().toInstant()));
                assertThat(clock.offsetAt(micros))
                        .isEqualTo(zone.getRules()
                                        .getOffset(Values.toInstant(micros))
                                        .getTotalSeconds()
                                * 1_000_000L);
            }
        }
    }

    @Test
    void utf8ValidityMatchesTheJdk() {
        int[] interesting = {0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xEE, 0xF0, 0xF4, 0xF5};
        for (int round = 0; round < 50_000; round++) {
            byte[] bytes = new byte[random.nextInt(5)];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte) interesting[random.nextInt(interesting.length)];
            }
            assertThat(Utf8.isValid(bytes, 0, bytes.length))
                    .isEqualTo(Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes));
        }
    }

    @Test
    void theExactModeLosesNothingButNanoseconds() {
        assertThat(exactly(DataType.INTEGER, "5.00")).isEqualTo("5");
        assertThat(exactly(DataType.INTEGER, "5.01")).isEqualTo("out_of_range");
        assertThat(exactly(DataType.BIGINT, "-9223372036854775808")).isEqualTo("-9223372036854775808");
        assertThat(exactly(DataType.BIGINT, "1e999999999999")).isEqualTo("out_of_range");
        assertThat(exactly(DataType.TIME, "10:00:00.9999999")).isEqualTo("10:00:00.999999");
        assertThat(exactly(DataType.DATE, "2024-01-05T00:00:00Z")).isEqualTo("2024-01-05");
        assertThat(exactly(DataType.DATE, "2024-01-05 10:00")).isEqualTo("invalid_value");
        assertThat(exactly(DataType.DATE, "01/05/2024")).isEqualTo("invalid_value");
        assertThat(exactly(DataType.TIMESTAMP, "2024-01-05 10:00+02")).isEqualTo("2024-01-05T08:00:00");
        assertThat(exactly(DataType.TIMESTAMPTZ, "-infinity")).isEqualTo("-infinity");
        assertThat(exactly(new DataType(TypeKind.VARCHAR, 2, 0), "ab ")).isEqualTo("out_of_range");
        assertThat(exactly(DataType.VARBINARY, "\\x00ff")).isEqualTo("AP8=");
    }

    @Test
    void damagedTextIsOnlyEverACodedError() {
        List<String> samples = List.of(
                "2024-01-05T10:11:12.5+05:30",
                "Jan 5, 2024 1:02 pm UTC BC",
                "-12.5e3",
                "P1Y2DT3.5S",
                "1 year 2 days 03:04:05 ago",
                "{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}",
                "\\x00ff",
                "{\"a\":[1]}");
        for (int round = 0; round < 3000; round++) {
            StringBuilder text = new StringBuilder(samples.get(random.nextInt(samples.size())));
            text.insert(
                    random.nextInt(text.length()),
                    List.of("", "99999999999", "-", " ", ".", "é", ":").get(random.nextInt(7)));
            text.setLength(random.nextInt(text.length() + 1));
            for (TypeKind kind : TypeKind.values()) {
                DataType type = kind == TypeKind.DECIMAL ? DataType.decimal(20, 2) : DataType.of(kind);
                String once = reprint(type, ValueParser.Mode.ROUND, text.toString());
                if (kind != TypeKind.VARBINARY && !once.equals("invalid_value") && !once.equals("out_of_range")) {
                    assertThat(exactly(type, once)).as("%s as %s", text, type).isEqualTo(once);
                }
            }
        }
    }

    private static String exactly(DataType type, String text) {
        return reprint(type, ValueParser.Mode.EXACT, text);
    }

    /** The value in the ISO style, or the error's code. */
    private static String reprint(DataType type, ValueParser.Mode mode, String text) {
        ValueVector vector = ValueVector.create(type.layout(), 1);
        byte[] framed = ("7" + text + "7").getBytes(UTF_8);
        try {
            new ValueParser(type, mode).parse(framed, 1, framed.length - 2, vector);
        } catch (SiltException failure) {
            assertThat(vector.size()).isZero();
            return failure.code().publicName();
        }
        return new ValueFormatter(type, ValueFormatter.Style.ISO).toString(vector, 0);
    }
}

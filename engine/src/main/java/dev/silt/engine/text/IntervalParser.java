package dev.silt.engine.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TimeUnit;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;

/** Reads intervals such as {@code 1 year 2.5 days ago}, {@code 3 04:05:06}, {@code 1-2} and {@code P1DT2H}. */
final class IntervalParser {
    private static final int MAX_NUMBER_LENGTH = 60;

    private final TextCursor text;
    private long months;
    private long days;
    private long micros;

    IntervalParser(TextCursor text) {
        this.text = text;
    }

    Interval parse() {
        months = 0;
        days = 0;
        micros = 0;
        try {
            int sign = 1;
            if (text.accept('P')) {
                readIso();
            } else {
                text.accept('@');
                text.skipSpaces();
                do {
                    readPart();
                    text.accept(',');
                    text.skipSpaces();
                } while (!text.atEnd() && !text.atLetter());
                sign = text.accept("ago") ? -1 : 1;
                text.require(text.atEnd());
            }
            return new Interval(
                    Math.toIntExact(sign * months), Math.toIntExact(sign * days), Math.multiplyExact(micros, sign));
        } catch (ArithmeticException overflow) {
            throw text.outOfRange();
        }
    }

    private void readPart() {
        BigDecimal sign = BigDecimal.valueOf(text.acceptSign() ? -1 : 1);
        text.skipSpaces();
        BigDecimal amount = number().multiply(sign);
        if (text.accept(':')) {
            BigDecimal minutes = number();
            BigDecimal seconds = text.accept(':') ? number() : BigDecimal.ZERO;
            if (minutes.doubleValue() >= 60 || seconds.doubleValue() > 60) {
                throw text.outOfRange();
            }
            boolean fromMinutes = minutes.scale() > 0;
            add(amount, fromMinutes ? TimeUnit.MINUTE : TimeUnit.HOUR);
            add(minutes.multiply(sign), fromMinutes ? TimeUnit.SECOND : TimeUnit.MINUTE);
            add(seconds.multiply(sign), TimeUnit.SECOND);
        } else if (text.accept('-')) {
            add(amount, TimeUnit.YEAR);
            add(number().multiply(sign), TimeUnit.MONTH);
        } else {
            text.skipSpaces();
            String word = text.word();
            TimeUnit unit = !word.isEmpty() ? TimeUnit.find(word) : text.atEnd() ? TimeUnit.SECOND : TimeUnit.DAY;
            if (unit == null || (word.isEmpty() && !text.atEnd() && text.rest().indexOf(':') < 0)) {
                throw text.invalid();
            }
            add(amount, unit);
        }
    }

    private void readIso() {
        boolean inTime = false;
        do {
            inTime |= text.accept('T');
            BigDecimal amount = text.acceptSign() ? number().negate() : number();
            int designator = text.peek();
            text.require((inTime ? "HMS" : "YMWD").indexOf(designator) >= 0);
            text.at++;
            String name = designator == 'M' && !inTime ? "month" : Character.toString(designator);
            add(amount, Objects.requireNonNull(TimeUnit.find(name)));
        } while (!text.atEnd());
    }

    private BigDecimal number() {
        int start = text.at;
        while (text.atDigit() || text.peek() == '.') {
            text.at++;
        }
        text.require(text.at - start <= MAX_NUMBER_LENGTH);
        try {
            return new BigDecimal(new String(text.data, start, text.at - start, ISO_8859_1));
        } catch (NumberFormatException malformed) {
            throw text.invalid();
        }
    }

    /** A fraction of a month spills into days, 30 to the month, and one of a day into time. Years round to months. */
    private void add(BigDecimal amount, TimeUnit unit) {
        BigDecimal exactMonths = amount.multiply(BigDecimal.valueOf(unit.months()));
        if (unit.months() > 1) {
            exactMonths = exactMonths.setScale(0, RoundingMode.HALF_EVEN);
        }
        BigDecimal exactDays = amount.multiply(BigDecimal.valueOf(unit.days()))
                .add(exactMonths.remainder(BigDecimal.ONE).multiply(BigDecimal.valueOf(30)));
        BigDecimal exactMicros = amount.multiply(BigDecimal.valueOf(unit.micros()))
                .add(exactDays.remainder(BigDecimal.ONE).multiply(BigDecimal.valueOf(Calendar.MICROS_PER_DAY)));
        months += exactMonths.toBigInteger().intValueExact();
        days += exactDays.toBigInteger().intValueExact();
        micros = Math.addExact(
                micros, exactMicros.setScale(0, RoundingMode.HALF_EVEN).longValueExact());
    }
}

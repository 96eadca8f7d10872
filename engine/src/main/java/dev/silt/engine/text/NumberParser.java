package dev.silt.engine.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Int128Math;
import dev.silt.engine.type.TypeKind;

/** Reads integers, decimals and floating-point numbers. */
final class NumberParser {
    private static final int MAX_EXPONENT = 1_000_000_000;

    private final TextCursor text;
    private final boolean exact;

    // What scan() found: the value is the digits, read as an integer, times ten to the exponent.
    private boolean negative;
    private int digitsStart;
    private int digitCount;
    private long exponent;
    private long wrappedDigits;

    /** The high word of the last decimal. */
    long high;

    NumberParser(TextCursor text, boolean exact) {
        this.text = text;
        this.exact = exact;
    }

    /** The exact mode also takes forms such as {@code 5.0} and {@code 1e3}, which other systems write for integers. */
    long integer() {
        int start = text.at;
        scan();
        boolean plain = text.end - digitsStart == digitCount;
        long value = negative ? -wrappedDigits : wrappedDigits;
        if (!plain || digitCount > 18) {
            text.require(plain || exact);
            text.at = start;
            value = decimal(19, 0);
            if (high != value >> 63) {
                throw text.outOfRange();
            }
        }
        TypeKind kind = text.type.kind();
        if (kind == TypeKind.INTEGER ? value != (int) value : kind == TypeKind.SMALLINT && value != (short) value) {
            throw text.outOfRange();
        }
        return value;
    }

    /** Returns the low word of the unscaled value, and leaves the other in {@link #high}. */
    long decimal(int precision, int scale) {
        scan();
        long shift = exponent + scale;
        long low;
        if (shift >= 0 && digitCount + shift <= 18) {
            high = 0;
            low = wrappedDigits * Int128Math.powerOfTen((int) shift);
        } else {
            low = wideDecimal(shift, scale);
        }
        if (!Int128Math.fitsDigits(high, low, precision)) {
            throw text.outOfRange();
        }
        high = negative ? Int128Math.negateHigh(high, low) : high;
        return negative ? -low : low;
    }

    double floating(boolean single) {
        int start = text.at;
        boolean minus = text.acceptSign();
        if (text.atLetter()) {
            String word = text.word();
            text.require(text.atEnd() && (word.equals("nan") || word.equals("inf") || word.equals("infinity")));
            return word.equals("nan") ? Double.NaN : minus ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        text.at = start;
        scan();
        if (digitCount <= (single ? 7 : 15) && exponent <= 0 && exponent >= (single ? -10 : -18)) {
            // Both numbers are exact, so that one division rounds correctly.
            long divisor = Int128Math.powerOfTen((int) -exponent);
            double value = single ? (float) wrappedDigits / divisor : (double) wrappedDigits / divisor;
            return negative ? -value : value;
        }
        String number = new String(text.data, start, text.end - start, ISO_8859_1);
        double value = single ? Float.parseFloat(number) : Double.parseDouble(number);
        if (Double.isInfinite(value) || (value == 0 && wrappedDigits != 0)) {
            throw text.outOfRange();
        }
        return value;
    }

    private void scan() {
        negative = text.acceptSign();
        byte[] data = text.data;
        int end = text.end;
        int at = text.at;
        int point = -1;
        long digits = 0;
        for (; at < end; at++) {
            int digit = data[at] - '0';
            if (digit >= 0 && digit <= 9) {
                digits = digits * 10 + digit;
            } else if (data[at] == '.' && point < 0) {
                point = at;
            } else {
                break;
            }
        }
        digitsStart = text.at;
        digitCount = at - digitsStart - (point < 0 ? 0 : 1);
        wrappedDigits = digits;
        exponent = point < 0 ? 0 : point + 1 - at;
        text.at = at;
        text.require(digitCount > 0);
        if (at < end) {
            text.require(text.accept("e"));
            boolean minus = text.acceptSign();
            text.require(text.atDigit());
            long written = 0;
            while (text.atDigit()) {
                written = Math.min(MAX_EXPONENT, written * 10 + text.number(1));
            }
            text.require(text.atEnd());
            exponent += minus ? -written : written;
        }
    }

    private long wideDecimal(long shift, int scale) {
        long kept = digitCount + shift;
        long low = 0;
        high = 0;
        boolean roundUp = false;
        int at = digitsStart;
        for (long index = 0; index < digitCount || (index < kept && (high | low) != 0); index++) {
            int digit = 0;
            if (index < digitCount) {
                at += text.data[at] == '.' ? 1 : 0;
                digit = text.data[at++] - '0';
            }
            if (index < kept) {
                if (!Int128Math.fitsDigits(high, low, DataType.MAX_DECIMAL_DIGITS - 1)) {
                    throw text.outOfRange();
                }
                high = Int128Math.addHigh(Int128Math.multiplyHigh(high, low, 0, 10), low * 10, 0, digit);
                low = low * 10 + digit;
            } else if (exact && digit != 0) {
                throw text.error(
                        ErrorCode.OUT_OF_RANGE,
                        "has more digits after the point than the " + scale + " that " + text.type + " holds");
            } else if (index == kept) {
                roundUp = digit >= 5;
            }
        }
        if (roundUp) {
            high = Int128Math.addHigh(high, low, 0, 1);
            low++;
        }
        return low;
    }
}

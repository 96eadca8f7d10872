package dev.silt.engine.text;

import dev.silt.engine.type.Int128Math;
import java.math.BigDecimal;

/** Writes decimals and floating-point numbers as PostgreSQL does. */
final class NumberFormats {
    private NumberFormats() {}

    static void decimal(long high, long low, int scale, TextBuffer out) {
        if (high == low >> 63) {
            out.appendPadded(low, scale + 1);
        } else {
            wideInteger(high, low, scale + 1, out);
        }
        if (scale > 0) {
            int point = out.extend(1) - scale;
            System.arraycopy(out.data(), point, out.data(), point + 1, scale);
            out.data()[point] = '.';
        }
    }

    /** The fewest digits that read back as the same number, with an exponent only for the very large and small. */
    static void floating(double value, boolean single, TextBuffer out) {
        if (!Double.isFinite(value)) {
            out.append(Double.toString(value));
            return;
        }
        if (Double.doubleToRawLongBits(value) < 0) {
            out.append('-');
        }
        double magnitude = Math.abs(value);
        if (magnitude == (long) magnitude && magnitude < (single ? 1e6 : 1e15)) {
            out.appendLong((long) magnitude);
            return;
        }
        String shortest = single ? Float.toString((float) magnitude) : Double.toString(magnitude);
        if (shortest.indexOf('E') < 0 && magnitude < (single ? 1e6 : 1e15)) {
            out.append(shortest);
            return;
        }
        BigDecimal digits = new BigDecimal(shortest).stripTrailingZeros();
        int exponent = digits.precision() - digits.scale() - 1;
        if (exponent >= -4 && exponent < (single ? 6 : 15)) {
            out.append(digits.toPlainString());
        } else {
            decimal(0, digits.unscaledValue().longValueExact(), digits.precision() - 1, out);
            out.append(exponent < 0 ? "e-" : "e+").appendPadded(Math.abs(exponent), 2);
        }
    }

    private static void wideInteger(long high, long low, int minimumDigits, TextBuffer out) {
        if (high < 0) {
            out.append('-');
            high = Int128Math.negateHigh(high, low);
            low = -low;
        }
        wideMagnitude(high, low, minimumDigits, out);
    }

    /** Peels off nine digits at a time, by long division on 32-bit limbs. */
    private static void wideMagnitude(long high, long low, int minimumDigits, TextBuffer out) {
        if (high == 0 && low >= 0) {
            out.appendPadded(low, Math.max(1, minimumDigits));
            return;
        }
        long billion = 1_000_000_000;
        long middle = Long.remainderUnsigned(high, billion) << 32 | low >>> 32;
        long last = (middle % billion) << 32 | (low & 0xFFFF_FFFFL);
        wideMagnitude(
                Long.divideUnsigned(high, billion), (middle / billion) << 32 | last / billion, minimumDigits - 9, out);
        out.appendPadded(last % billion, 9);
    }
}

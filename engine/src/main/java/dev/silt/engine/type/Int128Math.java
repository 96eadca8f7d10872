package dev.silt.engine.type;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;

/** Arithmetic on signed 128-bit values held as a high and a low word, and on the decimals stored in them. */
public final class Int128Math {
    private static final long[] POWER_LOWS = new long[DataType.MAX_DECIMAL_DIGITS + 1];
    private static final long[] POWER_HIGHS = new long[DataType.MAX_DECIMAL_DIGITS + 1];
    private static final double[] DOUBLE_POWERS = new double[DataType.MAX_DECIMAL_DIGITS + 1];

    static {
        for (int exponent = 0; exponent < POWER_LOWS.length; exponent++) {
            BigInteger power = BigInteger.TEN.pow(exponent);
            POWER_LOWS[exponent] = power.longValue();
            POWER_HIGHS[exponent] = power.shiftRight(Long.SIZE).longValue();
            DOUBLE_POWERS[exponent] = power.doubleValue();
        }
    }

    private Int128Math() {}

    /** Ten to a power: the whole value up to 18, and its low word up to 38. */
    public static long powerOfTen(int exponent) {
        return POWER_LOWS[exponent];
    }

    public static long powerOfTenHigh(int exponent) {
        return POWER_HIGHS[exponent];
    }

    /** The high word of a sum, whose low word is the sum of the low words. */
    public static long addHigh(long leftHigh, long leftLow, long rightHigh, long rightLow) {
        long low = leftLow + rightLow;
        return leftHigh + rightHigh + (((leftLow & rightLow) | ((leftLow | rightLow) & ~low)) >>> 63);
    }

    /** Whether a sum with these high words wrapped around. */
    public static boolean addOverflows(long leftHigh, long rightHigh, long sumHigh) {
        return ((leftHigh ^ sumHigh) & (rightHigh ^ sumHigh)) < 0;
    }

    /** The high word of a negation, whose low word is {@code -low}. */
    public static long negateHigh(long high, long low) {
        return low == 0 ? -high : ~high;
    }

    /** The high word of a product that wraps around, whose low word is the product of the low words. */
    public static long multiplyHigh(long leftHigh, long leftLow, long rightHigh, long rightLow) {
        return Math.unsignedMultiplyHigh(leftLow, rightLow) + leftHigh * rightLow + leftLow * rightHigh;
    }

    /** The bits that the value takes, without its sign. A product fits if its factors' bits sum to at most 126. */
    public static int bitLength(long high, long low) {
        long sign = high >> 63;
        return high == sign
                ? Long.SIZE - Long.numberOfLeadingZeros(low ^ sign)
                : 2 * Long.SIZE - Long.numberOfLeadingZeros(high ^ sign);
    }

    /** Whether the value has at most {@code digits} decimal digits. */
    public static boolean fitsDigits(long high, long low, int digits) {
        long magnitudeHigh = high < 0 ? negateHigh(high, low) : high;
        long magnitudeLow = high < 0 ? -low : low;
        return magnitudeHigh == POWER_HIGHS[digits]
                ? Long.compareUnsigned(magnitudeLow, POWER_LOWS[digits]) < 0
                : Long.compareUnsigned(magnitudeHigh, POWER_HIGHS[digits]) < 0;
    }

    /** Divides by a positive number, rounding halves away from zero. */
    public static long divideRounding(long value, long divisor) {
        long quotient = value / divisor;
        long remainder = Math.abs(value - quotient * divisor);
        return quotient + (Long.signum(value) & ~((remainder - (divisor - remainder)) >> 63));
    }

    /** The double nearest to a decimal. */
    public static double toDouble(long high, long low, int scale) {
        // One division of two exact doubles rounds correctly.
        if (high == low >> 63 && (scale == 0 || (scale <= 22 && low > -(1L << 53) && low < 1L << 53))) {
            return low / DOUBLE_POWERS[scale];
        }
        return toBigDecimal(high, low, scale).doubleValue();
    }

    public static BigDecimal toBigDecimal(long high, long low, int scale) {
        if (high == low >> 63) {
            return BigDecimal.valueOf(low, scale);
        }
        byte[] bytes = ByteBuffer.allocate(16).putLong(high).putLong(low).array();
        return new BigDecimal(new BigInteger(bytes), scale);
    }
}

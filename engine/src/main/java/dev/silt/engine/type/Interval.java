package dev.silt.engine.type;

/** A value of INTERVAL. The three parts stay apart, because months and days vary in length. */
public record Interval(int months, int days, long microseconds) {
    public static Interval fromWords(long high, long low) {
        return new Interval((int) (high >> 32), (int) high, low);
    }

    public long highWord() {
        return ((long) months << 32) | Integer.toUnsignedLong(days);
    }
}

package dev.silt.api.postgres;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.Utf8;
import java.math.BigDecimal;
import java.math.RoundingMode;

/**
 * NUMERIC in binary: 16 bits each for the number of groups, the power of 10,000 of the first, the sign and the scale,
 * and then the groups of four digits, without zero groups at either end.
 */
final class BinaryNumeric {
    private static final int GROUP_DIGITS = 4;
    private static final int GROUP_BASE = 10_000;
    private static final int NEGATIVE = 0x4000;
    private static final int NOT_A_NUMBER = 0xC000;
    private static final int INFINITY = 0xD000;
    private static final int NEGATIVE_INFINITY = 0xF000;
    private static final int MAX_DIGITS = 1000;

    private BinaryNumeric() {}

    /** Takes a decimal's plain text. */
    static void write(TextBuffer decimal, Replies replies) {
        byte[] text = decimal.data();
        int start = text[0] == '-' ? 1 : 0;
        int point = Utf8.indexOf(text, start, decimal.length(), (byte) '.');
        int scale = Math.max(0, decimal.length() - point - 1);
        int highest = (point - start - 1) / GROUP_DIGITS;
        int lowest = Math.floorDiv(-scale, GROUP_DIGITS);
        while (highest >= lowest && group(decimal, start, point, highest) == 0) {
            highest--;
        }
        while (highest >= lowest && group(decimal, start, point, lowest) == 0) {
            lowest++;
        }
        int count = highest - lowest + 1;
        replies.int16(count)
                .int16(count == 0 ? 0 : highest)
                .int16(start * NEGATIVE)
                .int16(scale);
        for (int power = highest; power >= lowest; power--) {
            replies.int16(group(decimal, start, point, power));
        }
    }

    /** Gives the number's text. */
    static String read(Message value) {
        int count = value.count();
        int highest = value.int16();
        int sign = value.count();
        int scale = value.count();
        if (Math.max(count, Math.abs(highest)) > MAX_DIGITS / GROUP_DIGITS || scale > MAX_DIGITS) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "this number is out of range for every type");
        }
        BigDecimal number = BigDecimal.ZERO;
        for (int index = 0; index < count; index++) {
            int group = value.count();
            if (group >= GROUP_BASE) {
                throw ProtocolException.violation("a group of a NUMERIC has more than four digits");
            }
            number = number.add(BigDecimal.valueOf(group, (index - highest) * GROUP_DIGITS));
        }
        return switch (sign) {
            case 0, NEGATIVE ->
                (sign == 0 ? "" : "-")
                        + number.setScale(scale, RoundingMode.DOWN).toPlainString();
            case NOT_A_NUMBER -> "NaN";
            case INFINITY -> "Infinity";
            case NEGATIVE_INFINITY -> "-Infinity";
            default -> throw ProtocolException.violation("a NUMERIC has an unknown sign");
        };
    }

    private static int group(TextBuffer decimal, int start, int point, int power) {
        int group = 0;
        for (int place = (power + 1) * GROUP_DIGITS - 1; place >= power * GROUP_DIGITS; place--) {
            int at = place >= 0 ? point - 1 - place : point - place;
            group = group * 10 + (at >= start && at < decimal.length() ? decimal.data()[at] - '0' : 0);
        }
        return group;
    }
}

package dev.silt.api.spelling;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A date in numbers with the year last, such as {@code 31.01.2024} or {@code 1/31/2024}, and any time after it. */
record WrittenDate(int first, int second, String year, String time) {
    private static final Pattern FORM = Pattern.compile("\\s*(\\d{1,2})([./-])(\\d{1,2})\\2(\\d{4})([ T,].*)?");
    private static final int MONTHS = 12;

    static @Nullable WrittenDate read(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String time = parts.group(5);
        return new WrittenDate(
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(3)),
                parts.group(4),
                time == null ? "" : time);
    }

    boolean provesDayFirst() {
        return first > MONTHS;
    }

    boolean provesMonthFirst() {
        return second > MONTHS;
    }

    boolean isAmbiguous() {
        return first != second && !provesDayFirst() && !provesMonthFirst();
    }

    String iso(boolean dayFirst) {
        return year + "-" + (dayFirst ? second : first) + "-" + (dayFirst ? first : second) + time;
    }
}

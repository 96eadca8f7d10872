package dev.silt.engine.type;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The units of intervals, of truncation and of extraction, by every name that PostgreSQL gives them. */
public enum TimeUnit {
    MICROSECOND(0, 0, 1, "us usec usecs"),
    MILLISECOND(0, 0, 1000, "ms msec msecs"),
    SECOND(0, 0, Calendar.MICROS_PER_SECOND, "s sec secs"),
    MINUTE(0, 0, Calendar.MICROS_PER_MINUTE, "m min mins"),
    HOUR(0, 0, Calendar.MICROS_PER_HOUR, "h hr hrs"),
    DAY(0, 1, 0, "d"),
    WEEK(0, 7, 0, "w"),
    MONTH(1, 0, 0, "mon mons"),
    QUARTER(3, 0, 0, "qtr"),
    YEAR(12, 0, 0, "y yr yrs"),
    DECADE(120, 0, 0, "dec decs"),
    CENTURY(1200, 0, 0, "c cent centuries"),
    MILLENNIUM(12_000, 0, 0, "mil mils millennia");

    private final int months;
    private final int days;
    private final long micros;
    private final String names;

    TimeUnit(int months, int days, long micros, String aliases) {
        this.months = months;
        this.days = days;
        this.micros = micros;
        String name = name().toLowerCase(Locale.ROOT);
        names = " " + name + " " + name + "s " + aliases + " ";
    }

    public static @Nullable TimeUnit find(String name) {
        String wanted = " " + name.toLowerCase(Locale.ROOT) + " ";
        for (TimeUnit unit : values()) {
            if (unit.names.contains(wanted) && name.indexOf(' ') < 0) {
                return unit;
            }
        }
        return null;
    }

    /** Its length in months, or 0 if it is shorter than one. */
    public int months() {
        return months;
    }

    /** The length of a day or a week, and otherwise 0. */
    public int days() {
        return days;
    }

    /** The length of a unit below a day, and otherwise 0. */
    public long micros() {
        return micros;
    }
}

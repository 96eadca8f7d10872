package dev.silt.engine.text;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.vector.Values;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Converts between instants and a zone's wall clock. It remembers the last offset's span, so it serves one thread. */
public final class ZoneClock {
    private static final Map<String, String> REGIONS = ZoneId.getAvailableZoneIds().stream()
            .collect(Collectors.toUnmodifiableMap(name -> name.toLowerCase(Locale.ROOT), name -> name));
    private static final Map<String, Integer> ABBREVIATIONS = abbreviations();

    private final ZoneId zone;
    private final ZoneRules rules;
    private long spanStart = Long.MAX_VALUE;
    private long spanEnd = Long.MIN_VALUE;
    private long offset;

    public ZoneClock(ZoneId zone) {
        this.zone = zone;
        rules = zone.getRules();
    }

    /**
     * Finds a zone as PostgreSQL does: by region or abbreviation in any case, or by a POSIX offset such as
     * {@code UTC+3}, which counts hours <em>west</em> of Greenwich.
     */
    public static ZoneId find(String name) {
        String lower = name.strip().toLowerCase(Locale.ROOT);
        Integer minutes = ABBREVIATIONS.get(lower);
        if (minutes != null) {
            return ZoneOffset.ofTotalSeconds(minutes * 60);
        }
        String region = REGIONS.get(lower);
        if (region != null) {
            return ZoneId.of(region);
        }
        Matcher posix =
                Pattern.compile("(?:utc|gmt)?([+-]?)(\\d\\d?)(?::([0-5]\\d))?").matcher(lower);
        if (posix.matches() && Integer.parseInt(posix.group(2)) < 18) {
            int seconds = Integer.parseInt(posix.group(2)) * 3600
                    + (posix.group(3) == null ? 0 : Integer.parseInt(posix.group(3)) * 60);
            return ZoneOffset.ofTotalSeconds(posix.group(1).equals("-") ? seconds : -seconds);
        }
        throw new SiltException(
                ErrorCode.INVALID_VALUE, "unknown time zone \"" + name + "\"; use a name such as Europe/Paris");
    }

    public ZoneId zone() {
        return zone;
    }

    /** Microseconds east of UTC at a finite instant. */
    public long offsetAt(long instant) {
        if (instant < spanStart || instant >= spanEnd) {
            Instant moment = Values.toInstant(instant);
            offset = rules.getOffset(moment).getTotalSeconds() * Calendar.MICROS_PER_SECOND;
            ZoneOffsetTransition previous = rules.previousTransition(moment.plusNanos(1));
            ZoneOffsetTransition next = rules.nextTransition(moment);
            spanStart = previous == null ? Long.MIN_VALUE : toMicros(previous);
            spanEnd = next == null ? Long.MAX_VALUE : toMicros(next);
        }
        return offset;
    }

    public long toLocal(long instant) {
        return Calendar.isInfinite(instant) ? instant : instant + offsetAt(instant);
    }

    /** A skipped time takes the offset before the change, and a repeated one the offset after it. */
    public long toInstant(long local) {
        if (Calendar.isInfinite(local)) {
            return local;
        }
        long guess = local - offset;
        if (guess - Calendar.MICROS_PER_DAY > spanStart && guess + Calendar.MICROS_PER_DAY < spanEnd) {
            return guess;
        }
        LocalDateTime time = LocalDateTime.ofInstant(Values.toInstant(local), ZoneOffset.UTC);
        ZoneOffsetTransition change = rules.getTransition(time);
        ZoneOffset chosen = change != null && change.isOverlap() ? change.getOffsetAfter() : rules.getOffset(time);
        long instant = local - chosen.getTotalSeconds() * Calendar.MICROS_PER_SECOND;
        offsetAt(instant);
        return instant;
    }

    private static long toMicros(ZoneOffsetTransition transition) {
        long limit = Long.MAX_VALUE / Calendar.MICROS_PER_SECOND;
        return Math.min(transition.toEpochSecond(), limit) * Calendar.MICROS_PER_SECOND;
    }

    private static Map<String, Integer> abbreviations() {
        String table = "z 0 utc 0 gmt 0 wet 0 bst 60 cet 60 cest 120 eet 120 eest 180 msk 180 hkt 480 sgt 480 jst 540"
                + " kst 540 aest 600 aedt 660 nzst 720 nzdt 780 ast -240 adt -180 est -300 edt -240 cst -360 cdt -300"
                + " mst -420 mdt -360 pst -480 pdt -420 akst -540 akdt -480 hst -600";
        String[] words = table.split(" ", -1);
        Map<String, Integer> minutes = new HashMap<>();
        for (int i = 0; i < words.length; i += 2) {
            minutes.put(words[i], Integer.valueOf(words[i + 1]));
        }
        return Map.copyOf(minutes);
    }
}

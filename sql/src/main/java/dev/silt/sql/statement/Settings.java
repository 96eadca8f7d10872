package dev.silt.sql.statement;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.schema.Names;
import dev.silt.engine.text.ZoneClock;
import dev.silt.sql.optimize.Rewrite;
import dev.silt.sql.parse.Suggestions;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A session's settings, for SET, RESET and SHOW. */
public final class Settings {
    private static final String TIME_ZONE = "timezone";
    private static final String DISABLED = "disabled_optimizations";

    /** What PostgreSQL's clients ask for. They may set one only to the value that it has. */
    private static final Map<String, String> FIXED = Map.of(
            "server_version", "15.0",
            "server_version_num", "150000",
            "server_encoding", "UTF8",
            "client_encoding", "UTF8",
            "datestyle", "ISO, MDY",
            "intervalstyle", "postgres",
            "integer_datetimes", "on",
            "standard_conforming_strings", "on",
            "search_path", "public",
            "transaction_isolation", "repeatable read");

    private static final Map<String, String> DEFAULTS =
            Map.of(TIME_ZONE, "UTC", DISABLED, "", "application_name", "", "extra_float_digits", "1");

    private final Map<String, String> values = new HashMap<>(DEFAULTS);
    private ZoneId zone = ZoneOffset.UTC;
    private Set<Rewrite> disabledRewrites = Set.of();
    private Set<Technique> disabledTechniques = Set.of();

    public ZoneId zone() {
        return zone;
    }

    Set<Rewrite> disabledRewrites() {
        return disabledRewrites;
    }

    Set<Technique> disabledTechniques() {
        return disabledTechniques;
    }

    Map<String, String> all() {
        Map<String, String> all = new TreeMap<>(FIXED);
        all.putAll(values);
        return all;
    }

    String get(String name) {
        String value = values.getOrDefault(name, FIXED.get(name));
        if (value == null) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "there is no setting \"%s\"%s".formatted(name, Suggestions.nearest(name, all().keySet())));
        }
        return value;
    }

    /** A null value restores the default. */
    void set(String name, @Nullable String wanted) {
        if (name.equals("all") && wanted == null) {
            DEFAULTS.forEach(this::set);
            return;
        }
        String current = get(name);
        String value = wanted != null ? wanted : DEFAULTS.getOrDefault(name, current);
        if (FIXED.containsKey(name)) {
            if (!Names.match(value, current) && !Names.fold(current).startsWith(Names.fold(value) + ",")) {
                throw new SiltException(ErrorCode.INVALID_OPTION, "setting %s is always '%s'".formatted(name, current));
            }
            return;
        } else if (name.equals(TIME_ZONE)) {
            zone = parseZone(value);
        } else if (name.equals(DISABLED)) {
            disable(value);
        }
        values.put(name, value);
    }

    /** A bare number counts hours east of Greenwich. */
    private static ZoneId parseZone(String value) {
        if (value.matches("[+-]?(0?\\d|1[0-5])(\\.\\d+)?")) {
            return ZoneOffset.ofTotalSeconds((int) Math.round(Double.parseDouble(value) * 3600));
        }
        return ZoneClock.find(value);
    }

    private void disable(String list) {
        Map<String, Enum<?>> known = new TreeMap<>();
        Stream.of(Rewrite.values()).forEach(rewrite -> known.put(rewrite.publicName(), rewrite));
        Stream.of(Technique.values()).forEach(technique -> known.put(technique.publicName(), technique));
        List<String> names = Stream.of(Names.fold(list).split(","))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
        for (String name : names) {
            if (!name.equals("all") && !known.containsKey(name)) {
                throw new SiltException(
                        ErrorCode.INVALID_OPTION,
                        "there is no optimization \"%s\"; they are %s"
                                .formatted(name, String.join(", ", known.keySet())));
            }
        }
        Predicate<String> named = name -> names.contains("all") || names.contains(name);
        disabledRewrites = Stream.of(Rewrite.values())
                .filter(each -> named.test(each.publicName()))
                .collect(Collectors.toUnmodifiableSet());
        disabledTechniques = Stream.of(Technique.values())
                .filter(each -> named.test(each.publicName()))
                .collect(Collectors.toUnmodifiableSet());
    }
}

package dev.silt.sql.statement;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.sql.catalog.TableNames;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A setting that a session knows. One that Silt cannot honour accepts only the values that change nothing.
 *
 * @param name as PostgreSQL spells it
 * @param accept gives the value to keep for the one that was asked for, or fails
 */
record Setting(String name, String initial, UnaryOperator<String> accept) {
    static final String TIME_ZONE = "timezone";
    static final String DISABLED = "disabled_optimizations";
    static final String WAIT = "wait";
    static final String STATEMENT_TIMEOUT = "statement_timeout";
    static final String IDLE_TIMEOUT = "idle_session_timeout";
    static final String IDLE_IN_TRANSACTION_TIMEOUT = "idle_in_transaction_session_timeout";
    static final String READ_ONLY = "transaction_read_only";
    static final String DEFAULT_READ_ONLY = "default_transaction_read_only";

    private static final Pattern DURATION = Pattern.compile("(\\d{1,10}(?:\\.\\d{1,9})?)\\s*(ms|s|min|h|d|)");
    private static final Map<String, Integer> UNIT_MILLIS =
            Map.of("", 1, "ms", 1, "s", 1000, "min", 60_000, "h", 3_600_000, "d", 86_400_000);
    private static final String SNAPSHOT_OR_WEAKER = "repeatable read|read committed|read uncommitted";

    /** By folded name. */
    static final Map<String, Setting> ALL = Stream.of(
                    new Setting("TimeZone", "UTC", UnaryOperator.identity()),
                    new Setting(DISABLED, "", UnaryOperator.identity()),
                    new Setting("application_name", "", value -> value.substring(0, Math.min(63, value.length()))),
                    choice(WAIT, "none", "latest"),
                    duration(STATEMENT_TIMEOUT),
                    duration(IDLE_TIMEOUT),
                    duration(IDLE_IN_TRANSACTION_TIMEOUT),
                    flag(READ_ONLY, "off"),
                    flag(DEFAULT_READ_ONLY, "off"),
                    new Setting("search_path", "public", Setting::searchPath),
                    new Setting("client_encoding", "UTF8", Setting::encoding),
                    // Any positive number asks for the shortest text that reads back exactly.
                    choice("extra_float_digits", "1", "2", "3"),
                    // Silt has no notices, locks, compiler switch or policies for these to act on.
                    choice("client_min_messages", "notice", "debug", "debug1", "log", "info", "warning", "error"),
                    duration("lock_timeout"),
                    flag("jit", "off"),
                    flag("row_security", "on"),
                    fixed("transaction_isolation", "repeatable read", SNAPSHOT_OR_WEAKER),
                    fixed("default_transaction_isolation", "repeatable read", SNAPSHOT_OR_WEAKER),
                    fixed("DateStyle", "ISO, MDY", "(iso|mdy|us)(, ?(iso|mdy|us))?"),
                    fixed("standard_conforming_strings", "on", "on|true"),
                    fixed("IntervalStyle", "postgres"),
                    fixed("bytea_output", "hex"),
                    fixed("integer_datetimes", "on"),
                    fixed("synchronous_commit", "on"),
                    fixed("in_hot_standby", "off"),
                    fixed("lc_collate", "C"),
                    fixed("max_identifier_length", "255"),
                    fixed("max_index_keys", String.valueOf(TableSchema.MAX_COLUMNS)),
                    fixed("server_encoding", "UTF8"),
                    fixed("server_version", "15.0"),
                    fixed("server_version_num", "150000"))
            .collect(Collectors.toUnmodifiableMap(setting -> Names.fold(setting.name()), setting -> setting));

    /** Null for 0, which sets no limit. */
    static @Nullable Duration parseDuration(String value) {
        Matcher parts = DURATION.matcher(value.strip());
        double millis = parts.matches()
                ? Double.parseDouble(parts.group(1)) * requireNonNull(UNIT_MILLIS.get(parts.group(2)))
                : -1;
        if (millis < 0 || millis > Integer.MAX_VALUE) {
            throw invalid("\"%s\" is no time of up to 24 days, such as 500ms, 30s or 5min".formatted(value));
        }
        return millis == 0 ? null : Duration.ofMillis(Math.max(1, Math.round(millis)));
    }

    static String formatDuration(@Nullable Duration duration) {
        if (duration == null) {
            return "0";
        }
        long millis = duration.toMillis();
        return UNIT_MILLIS.entrySet().stream()
                .filter(unit -> !unit.getKey().isEmpty() && millis % unit.getValue() == 0)
                .max(Map.Entry.comparingByValue())
                .map(unit -> millis / unit.getValue() + unit.getKey())
                .orElseThrow();
    }

    static SiltException invalid(String message) {
        return new SiltException(ErrorCode.INVALID_OPTION, message);
    }

    private static Setting fixed(String name, String value) {
        return fixed(name, value, Pattern.quote(Names.fold(value)));
    }

    private static Setting fixed(String name, String value, String equivalents) {
        return new Setting(name, value, wanted -> {
            if (!Names.fold(wanted).matches(equivalents)) {
                throw invalid("setting %s is always '%s'".formatted(name, value));
            }
            return value;
        });
    }

    private static Setting choice(String name, String... values) {
        return new Setting(name, values[0], wanted -> {
            if (!List.of(values).contains(Names.fold(wanted))) {
                throw invalid("setting %s must be one of %s".formatted(name, String.join(", ", values)));
            }
            return Names.fold(wanted);
        });
    }

    private static Setting flag(String name, String initial) {
        return new Setting(name, initial, wanted -> switch (Names.fold(wanted)) {
            case "on", "true", "yes", "1" -> "on";
            case "off", "false", "no", "0" -> "off";
            default -> throw invalid("setting %s must be on or off".formatted(name));
        });
    }

    private static Setting duration(String name) {
        return new Setting(name, "0", wanted -> formatDuration(parseDuration(wanted)));
    }

    /** Under SQL_ASCII, PostgreSQL too converts nothing. */
    private static String encoding(String wanted) {
        return switch (Names.fold(wanted).replaceAll("[^a-z0-9]", "")) {
            case "utf8", "unicode" -> "UTF8";
            case "sqlascii" -> "SQL_ASCII";
            default -> throw invalid("client_encoding must be UTF8, not %s: set PGCLIENTENCODING".formatted(wanted));
        };
    }

    /** Schemas that do not exist are passed over, as in PostgreSQL. */
    private static String searchPath(String wanted) {
        List<String> schemas =
                List.of(Names.fold(wanted).replace("\"", "").strip().split("\\s*,\\s*", -1));
        if (!schemas.contains(TableNames.USER_SCHEMA)
                || schemas.contains("system")
                || schemas.contains("information_schema")) {
            throw invalid("search_path must have public, and neither system nor information_schema");
        }
        return wanted;
    }
}

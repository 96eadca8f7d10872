package dev.silt.sql.statement;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.schema.Names;
import dev.silt.engine.text.ZoneClock;
import dev.silt.sql.optimize.Rewrite;
import dev.silt.sql.parse.Suggestions;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A session's settings, for SET, RESET and SHOW. A rollback undoes what its transaction set. */
public final class SessionSettings {
    private static final Duration USUAL_IDLE_TIMEOUT = Duration.ofHours(8);

    /** What PostgreSQL's clients are told at the start, and after each change. */
    private static final List<String> REPORTED = List.of(
            "application_name",
            "client_encoding",
            "datestyle",
            Setting.DEFAULT_READ_ONLY,
            "in_hot_standby",
            "integer_datetimes",
            "intervalstyle",
            "server_encoding",
            "server_version",
            "standard_conforming_strings",
            Setting.TIME_ZONE);

    /** Those that need a connection to act on. */
    private static final Set<String> OF_CONNECTIONS =
            Set.of(Setting.WAIT, Setting.STATEMENT_TIMEOUT, Setting.IDLE_TIMEOUT, Setting.IDLE_IN_TRANSACTION_TIMEOUT);

    // Each map holds the values that were set, and is replaced rather than changed.
    private Map<String, String> values = Map.of();
    private Map<String, String> afterReset = Map.of();
    private Map<String, String> afterCommit = Map.of();
    private Map<String, String> afterRollback = Map.of();

    private boolean inTransaction;
    private boolean connected;
    private Duration longestIdleTransaction = Duration.ZERO;
    private ZoneId zone = ZoneOffset.UTC;
    private Set<Rewrite> disabledRewrites = Set.of();
    private Set<Technique> disabledTechniques = Set.of();

    /** Takes the settings with which a client connects, and to which RESET returns. */
    public void connect(Map<String, String> initial, Duration idleInTransactionLimit) {
        connected = true;
        longestIdleTransaction = idleInTransactionLimit;
        set(Setting.IDLE_TIMEOUT, Setting.formatDuration(USUAL_IDLE_TIMEOUT), false);
        set(Setting.IDLE_IN_TRANSACTION_TIMEOUT, "0", false);
        initial.forEach((name, value) -> set(name, value, false));
        afterReset = values;
    }

    public Map<String, String> reported() {
        Map<String, String> reported = new LinkedHashMap<>();
        REPORTED.forEach(name -> reported.put(find(name).name(), get(name)));
        return reported;
    }

    public @Nullable Duration statementTimeout() {
        return duration(Setting.STATEMENT_TIMEOUT);
    }

    public @Nullable Duration idleTimeout() {
        return duration(Setting.IDLE_TIMEOUT);
    }

    public @Nullable Duration idleInTransactionTimeout() {
        return duration(Setting.IDLE_IN_TRANSACTION_TIMEOUT);
    }

    public boolean waitsForLatest() {
        return get(Setting.WAIT).equals("latest");
    }

    public boolean isReadOnly() {
        return get(Setting.READ_ONLY).equals("on");
    }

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
        Map<String, String> all = new TreeMap<>();
        Setting.ALL.keySet().forEach(name -> all.put(name, get(name)));
        return all;
    }

    /** The name as PostgreSQL spells it. */
    static String spelling(String name) {
        return find(name).name();
    }

    String get(String name) {
        String value = values.get(name);
        if (value != null) {
            return value;
        }
        return name.equals(Setting.READ_ONLY)
                ? get(Setting.DEFAULT_READ_ONLY)
                : find(name).initial();
    }

    /** A null value restores the default. A local one ends with the transaction. */
    void set(String name, @Nullable String wanted, boolean local) {
        boolean temporary = local || name.equals(Setting.READ_ONLY);
        if (temporary && !inTransaction) {
            throw new SiltException(
                    ErrorCode.INVALID_TRANSACTION_STATE, "outside BEGIN and COMMIT, this would have no effect");
        } else if (name.equals("all") && wanted == null) {
            apply(with(afterReset, Setting.READ_ONLY, values.get(Setting.READ_ONLY)));
            afterCommit = afterReset;
            return;
        }
        Setting setting = find(name);
        String value = wanted == null
                ? afterReset.get(name)
                : limited(name, setting.accept().apply(wanted));
        apply(with(values, name, value));
        if (!temporary) {
            afterCommit = with(afterCommit, name, value);
        }
    }

    void beginTransaction() {
        inTransaction = true;
        afterRollback = values;
        values = with(values, Setting.READ_ONLY, get(Setting.READ_ONLY));
    }

    void endTransaction(boolean committed) {
        if (inTransaction) {
            inTransaction = false;
            apply(committed ? afterCommit : afterRollback);
            afterCommit = values;
        }
    }

    private String limited(String name, String value) {
        if (!connected && OF_CONNECTIONS.contains(name)) {
            throw Setting.invalid(
                    "setting %s is for PostgreSQL connections; over HTTP, use the parameters wait and timeout"
                            .formatted(name));
        } else if (name.equals(Setting.IDLE_IN_TRANSACTION_TIMEOUT)) {
            // An open transaction holds files and memory of the whole server.
            Duration wanted = Setting.parseDuration(value);
            return wanted != null && wanted.compareTo(longestIdleTransaction) < 0
                    ? value
                    : Setting.formatDuration(longestIdleTransaction);
        }
        return value;
    }

    /** Changes nothing if it fails. */
    private void apply(Map<String, String> next) {
        String zoneName = next.get(Setting.TIME_ZONE);
        if (!Objects.equals(zoneName, values.get(Setting.TIME_ZONE))) {
            zone = zoneName == null ? ZoneOffset.UTC : parseZone(zoneName);
        }
        String disabled = next.getOrDefault(Setting.DISABLED, "");
        if (!disabled.equals(get(Setting.DISABLED))) {
            disable(disabled);
        }
        values = next;
    }

    private @Nullable Duration duration(String name) {
        String value = values.get(name);
        return value == null ? null : Setting.parseDuration(value);
    }

    private static Map<String, String> with(Map<String, String> old, String name, @Nullable String value) {
        Map<String, String> changed = new HashMap<>(old);
        changed.compute(name, (_, _) -> value);
        return changed;
    }

    private static Setting find(String name) {
        Setting setting = Setting.ALL.get(name);
        if (setting == null) {
            throw Setting.invalid(
                    "there is no setting \"%s\"%s".formatted(name, Suggestions.nearest(name, Setting.ALL.keySet())));
        }
        return setting;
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

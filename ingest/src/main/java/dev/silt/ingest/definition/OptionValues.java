package dev.silt.ingest.definition;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The options of a statement. It notes which were asked for, so that the rest can be refused. */
final class OptionValues {
    private final Map<String, String> values = new TreeMap<>();
    private final Set<String> known = new TreeSet<>();

    OptionValues(Map<String, String> options) {
        options.forEach((name, value) -> values.put(name.toLowerCase(Locale.ROOT), value));
    }

    static SiltException invalid(String message) {
        return new SiltException(ErrorCode.INVALID_OPTION, message);
    }

    Map<String, String> all() {
        return values;
    }

    @Nullable
    String text(String name) {
        known.add(name);
        String value = values.get(name);
        if (value != null && value.isEmpty()) {
            throw invalid("option %s is empty".formatted(name));
        }
        return value;
    }

    <E extends Enum<E>> E choice(String name, E fallback) {
        E chosen = choice(name, fallback.getDeclaringClass());
        return chosen == null ? fallback : chosen;
    }

    <E extends Enum<E>> @Nullable E choice(String name, Class<E> type) {
        String value = text(name);
        if (value == null) {
            return null;
        }
        for (E choice : type.getEnumConstants()) {
            if (choice.name().equalsIgnoreCase(value)) {
                return choice;
            }
        }
        throw invalid("option %s cannot be '%s': use one of %s".formatted(name, value, choices(type)));
    }

    static String choices(Class<? extends Enum<?>> type) {
        return Arrays.stream(type.getEnumConstants())
                .map(choice -> "'" + choice.name().toLowerCase(Locale.ROOT) + "'")
                .collect(Collectors.joining(", "));
    }

    void refuseUnknown() {
        for (String name : values.keySet()) {
            if (!known.contains(name)) {
                throw invalid("unknown option %s: a source takes %s. Kafka's settings go in the server's configuration"
                        .formatted(name, String.join(", ", known)));
            }
        }
    }
}

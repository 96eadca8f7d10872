package dev.silt.api.postgres;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A connection's statements or portals by name, within a bound. The empty name is taken over by each new one. */
final class Registry<T> {
    /** Of the messages that made them. The unnamed one does not count. */
    private static final int MAX_BYTES = 4 << 20;

    private record Entry<T>(T value, int bytes) {}

    private final Map<String, Entry<T>> entries = new HashMap<>();
    private final String kind;
    private final int maxCount;
    private final String unknownState;
    private final String duplicateState;
    private final Consumer<T> release;
    private long bytes;

    Registry(String kind, int maxCount, String unknownState, String duplicateState, Consumer<T> release) {
        this.kind = kind;
        this.maxCount = maxCount;
        this.unknownState = unknownState;
        this.duplicateState = duplicateState;
        this.release = release;
    }

    void add(String name, T value, int messageBytes) {
        if (name.isEmpty()) {
            remove(name);
            entries.put(name, new Entry<>(value, 0));
            return;
        } else if (entries.containsKey(name)) {
            throw new ProtocolException(duplicateState, "%s \"%s\" already exists".formatted(kind, name));
        } else if (entries.size() - (entries.containsKey("") ? 1 : 0) >= maxCount || bytes + messageBytes > MAX_BYTES) {
            throw new ProtocolException(
                    SqlState.LIMIT_EXCEEDED,
                    "a connection can keep %d named %ss of %d MiB together: close some"
                            .formatted(maxCount, kind, MAX_BYTES >> 20));
        }
        entries.put(name, new Entry<>(value, messageBytes));
        bytes += messageBytes;
    }

    T get(String name) {
        Entry<T> entry = entries.get(name);
        if (entry == null) {
            throw new ProtocolException(unknownState, "%s \"%s\" does not exist".formatted(kind, name));
        }
        return entry.value();
    }

    void remove(String name) {
        Entry<T> entry = entries.remove(name);
        if (entry != null) {
            bytes -= entry.bytes();
            release.accept(entry.value());
        }
    }

    void clear() {
        List.copyOf(entries.keySet()).forEach(this::remove);
    }
}

package dev.silt.server.demo;

import org.jspecify.annotations.Nullable;

/** Writes row changes as Debezium's PostgreSQL connector does, without schemas and with decimals as strings. */
final class ChangeStream {
    /** Where records go. A null value is a tombstone. */
    @FunctionalInterface
    interface Sink {
        void send(String topic, String key, @Nullable String value);
    }

    static final String TOPIC_PREFIX = "silt-demo.public.";

    private final Sink sink;

    ChangeStream(Sink sink) {
        this.sink = sink;
    }

    /** The operation is {@code r} for a snapshot's row, {@code c} for an insert and {@code u} for an update. */
    void write(char operation, String table, String key, String row, long nowMillis) {
        sink.send(TOPIC_PREFIX + table, key, envelope(operation, table, "null", row, nowMillis));
    }

    void delete(String table, String key, long nowMillis) {
        sink.send(TOPIC_PREFIX + table, key, envelope('d', table, key, "null", nowMillis));
        sink.send(TOPIC_PREFIX + table, key, null);
    }

    private static String envelope(char operation, String table, String before, String after, long nowMillis) {
        return "{\"before\":" + before + ",\"after\":" + after
                + ",\"source\":{\"connector\":\"postgresql\",\"name\":\"silt-demo\",\"schema\":\"public\",\"table\":\""
                + table + "\"},\"op\":\"" + operation + "\",\"ts_ms\":" + nowMillis + "}";
    }
}

package dev.silt.ingest;

import java.util.Map;

/**
 * How to reach Kafka and the schema registry. It comes from the server's configuration, never from SQL.
 *
 * @param kafka client settings under Kafka's own names, {@code bootstrap.servers} among them
 * @param registry {@code url}, and {@code user} with {@code password} or else {@code token}; empty without a registry
 */
public record IngestSettings(Map<String, String> kafka, Map<String, String> registry) {
    public IngestSettings {
        kafka = Map.copyOf(kafka);
        registry = Map.copyOf(registry);
    }

    public static IngestSettings of(String bootstrapServers) {
        return new IngestSettings(Map.of("bootstrap.servers", bootstrapServers), Map.of());
    }

    /** Leaves out the values, which hold passwords. */
    @Override
    public String toString() {
        return "IngestSettings[kafka=" + kafka.keySet() + ", registry=" + registry.keySet() + "]";
    }
}

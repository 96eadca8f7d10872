package dev.silt.server.node;

import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a node runs. Ports of 0 are picked freely.
 *
 * @param allowedHosts names, beside {@code localhost} and {@code host}, under which clients may reach the node
 * @param kafka bootstrap servers; without them a broker runs inside, at {@code kafkaPort}
 * @param kafkaClient further settings of Kafka's clients, such as SASL and TLS
 * @param schemaRegistry {@code url}, and {@code user} with {@code password} or else {@code token}; empty without one
 * @param heapBytes the heap that the node may plan on
 * @param autoCheckpoint whether changes are checkpointed without being asked
 * @param warmUp whether sample queries run in the background after the start
 */
public record NodeSettings(
        Path dataDirectory,
        String host,
        int port,
        Set<String> allowedHosts,
        @Nullable String kafka,
        int kafkaPort,
        Map<String, String> kafkaClient,
        Map<String, String> schemaRegistry,
        long heapBytes,
        int threads,
        boolean autoCheckpoint,
        boolean warmUp) {

    /** A node for a test or a benchmark: on a free loopback port, without a warm-up. */
    public static NodeSettings local(Path dataDirectory, @Nullable String kafka) {
        Runtime runtime = Runtime.getRuntime();
        return new NodeSettings(
                dataDirectory,
                "127.0.0.1",
                0,
                Set.of(),
                kafka,
                0,
                Map.of(),
                Map.of(),
                runtime.maxMemory(),
                runtime.availableProcessors(),
                true,
                false);
    }

    public NodeSettings withAutoCheckpoint(boolean enabled) {
        return new NodeSettings(
                dataDirectory,
                host,
                port,
                allowedHosts,
                kafka,
                kafkaPort,
                kafkaClient,
                schemaRegistry,
                heapBytes,
                threads,
                enabled,
                warmUp);
    }

    public NodeSettings withThreads(int count) {
        return new NodeSettings(
                dataDirectory,
                host,
                port,
                allowedHosts,
                kafka,
                kafkaPort,
                kafkaClient,
                schemaRegistry,
                heapBytes,
                count,
                autoCheckpoint,
                warmUp);
    }

    public NodeSettings withKafkaClient(Map<String, String> client) {
        return new NodeSettings(
                dataDirectory,
                host,
                port,
                allowedHosts,
                kafka,
                kafkaPort,
                client,
                schemaRegistry,
                heapBytes,
                threads,
                autoCheckpoint,
                warmUp);
    }

    public NodeSettings withSchemaRegistry(Map<String, String> registry) {
        return new NodeSettings(
                dataDirectory,
                host,
                port,
                allowedHosts,
                kafka,
                kafkaPort,
                kafkaClient,
                registry,
                heapBytes,
                threads,
                autoCheckpoint,
                warmUp);
    }

    /** Leaves out the client's settings, which may hold passwords. */
    @Override
    public String toString() {
        return "NodeSettings[%s, %s:%d]".formatted(dataDirectory, host, port);
    }
}

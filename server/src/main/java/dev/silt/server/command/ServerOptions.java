package dev.silt.server.command;

import dev.silt.api.access.Access;
import dev.silt.server.node.HeapShares;
import dev.silt.server.node.NodeSettings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code serve} and {@code demo}. The fields only declare them: {@link Settings} reads the values. */
final class ServerOptions {
    static final String DEFAULT_HOST = "127.0.0.1";
    static final int DEFAULT_PORT = 8420;
    static final int DEFAULT_POSTGRES_PORT = 8432;
    static final int DEFAULT_KAFKA_PORT = 9092;

    @Option(names = "--data-dir", paramLabel = "FOLDER", description = "Where the data is kept. Default: silt-data.")
    @Nullable
    String dataDirectory;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on. Default: 127.0.0.1.")
    @Nullable
    String host;

    @Option(names = "--port", paramLabel = "PORT", description = "The HTTP port; 0 picks a free one. Default: 8420.")
    @Nullable
    String port;

    @Option(
            names = "--pg-port",
            paramLabel = "PORT",
            description =
                    "The port for PostgreSQL clients; 0 turns it off. Default: 8432, or a free one with --port 0.")
    @Nullable
    String postgresPort;

    @Option(
            names = "--kafka",
            paramLabel = "SERVERS",
            description = "Kafka's bootstrap servers. Without them, a broker runs inside, on loopback.")
    @Nullable
    String kafka;

    @Option(names = "--kafka-port", paramLabel = "PORT", description = "The port of the broker inside. Default: 9092.")
    @Nullable
    String kafkaPort;

    @Option(names = "--schema-registry", paramLabel = "URL", description = "The schema registry, for Avro sources.")
    @Nullable
    String schemaRegistry;

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description = "Memory for the whole process, such as 4g. Default: half of the machine's.")
    @Nullable
    String memory;

    @Option(names = "--threads", paramLabel = "COUNT", description = "Threads for queries. Default: all cores.")
    @Nullable
    String threads;

    @Option(
            names = "--auto-checkpoint",
            paramLabel = "BOOLEAN",
            description = "With false, changes stay pending until CHECKPOINT is run. Default: true.")
    @Nullable
    String autoCheckpoint;

    @Option(
            names = "--warm-up",
            paramLabel = "BOOLEAN",
            description = "Whether sample queries run in the background at the start. Default: true.")
    @Nullable
    String warmUp;

    @Mixin
    AccessOptions access = new AccessOptions();

    @Option(
            names = "--allowed-hosts",
            paramLabel = "NAMES",
            description = "Further host names that clients may use, separated by commas.")
    @Nullable
    String allowedHosts;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A properties file with any of these flags, and kafka.* client settings.")
    @Nullable
    String config;

    static NodeSettings resolve(Settings settings) {
        String address = settings.text("host", DEFAULT_HOST);
        Access clientAccess = AccessOptions.resolve(settings, address);
        String kafka = settings.address("kafka", "");
        Long processBytes = settings.bytes("memory", HeapShares.MINIMUM_PROCESS_BYTES);
        long heapBytes = Runtime.getRuntime().maxMemory();
        return NodeSettings.local(Path.of(settings.text("data-dir", "silt-data")), kafka.isEmpty() ? null : kafka)
                .withHost(address)
                .withAccess(clientAccess)
                .withPort(settings.port("port", DEFAULT_PORT))
                .withPostgresPort(postgresPort(settings))
                .withAllowedHosts(names(settings.text("allowed-hosts", "")))
                .withKafkaPort(settings.port("kafka-port", DEFAULT_KAFKA_PORT))
                .withKafkaClient(settings.kafkaClient())
                .withSchemaRegistry(settings.schemaRegistry())
                .withHeapBytes(processBytes == null ? heapBytes : Math.min(heapBytes, HeapShares.heapOf(processBytes)))
                .withThreads(settings.number("threads", Runtime.getRuntime().availableProcessors(), 1, 1024))
                .withAutoCheckpoint(settings.flag("auto-checkpoint", true))
                .withWarmUp(settings.flag("warm-up", true));
    }

    /** Whoever asks for a free HTTP port runs beside other nodes, and so needs a free one here too. */
    private static @Nullable Integer postgresPort(Settings settings) {
        if (settings.text("pg-port") == null && settings.port("port", DEFAULT_PORT) == 0) {
            return 0;
        }
        int port = settings.port("pg-port", DEFAULT_POSTGRES_PORT);
        return port == 0 ? null : port;
    }

    private static Set<String> names(String list) {
        return Arrays.stream(list.split(","))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .collect(Collectors.toUnmodifiableSet());
    }
}

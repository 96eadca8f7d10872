package dev.silt.server.node;

import dev.silt.api.access.Access;
import dev.silt.api.http.HttpLimits;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a node runs. Ports of 0 are picked freely. Settings never change: each {@code with} method returns a copy. */
public final class NodeSettings implements Cloneable {
    private final Path dataDirectory;
    private final @Nullable String kafka;
    private String host = "127.0.0.1";
    private int port;
    private @Nullable Integer postgresPort = 0;
    private Set<String> allowedHosts = Set.of();
    private Access access = Access.OPEN;
    private HttpLimits httpLimits = HttpLimits.DEFAULT;
    private int kafkaPort;
    private Map<String, String> kafkaClient = Map.of();
    private Map<String, String> schemaRegistry = Map.of();
    private long heapBytes = Runtime.getRuntime().maxMemory();
    private int threads = Runtime.getRuntime().availableProcessors();
    private boolean autoCheckpoint = true;
    private boolean warmUp;

    private NodeSettings(Path dataDirectory, @Nullable String kafka) {
        this.dataDirectory = dataDirectory;
        this.kafka = kafka;
    }

    /** Settings that suit a test or a benchmark: on a free loopback port, without a warm-up. */
    public static NodeSettings local(Path dataDirectory, @Nullable String kafka) {
        return new NodeSettings(dataDirectory, kafka);
    }

    public Path dataDirectory() {
        return dataDirectory;
    }

    /** Bootstrap servers. Without them a broker runs inside, at {@link #kafkaPort}. */
    public @Nullable String kafka() {
        return kafka;
    }

    public String host() {
        return host;
    }

    public NodeSettings withHost(String value) {
        return with(copy -> copy.host = value);
    }

    public int port() {
        return port;
    }

    public NodeSettings withPort(int value) {
        return with(copy -> copy.port = value);
    }

    /** Null if the node does not speak the PostgreSQL protocol. */
    public @Nullable Integer postgresPort() {
        return postgresPort;
    }

    public NodeSettings withPostgresPort(@Nullable Integer value) {
        return with(copy -> copy.postgresPort = value);
    }

    /** Names, beside {@code localhost} and {@link #host}, under which clients may reach the node. */
    public Set<String> allowedHosts() {
        return allowedHosts;
    }

    public NodeSettings withAllowedHosts(Set<String> value) {
        return with(copy -> copy.allowedHosts = value);
    }

    public Access access() {
        return access;
    }

    public NodeSettings withAccess(Access value) {
        return with(copy -> copy.access = value);
    }

    public HttpLimits httpLimits() {
        return httpLimits;
    }

    public NodeSettings withHttpLimits(HttpLimits value) {
        return with(copy -> copy.httpLimits = value);
    }

    public int kafkaPort() {
        return kafkaPort;
    }

    public NodeSettings withKafkaPort(int value) {
        return with(copy -> copy.kafkaPort = value);
    }

    /** Further settings of Kafka's clients, such as SASL and TLS. */
    public Map<String, String> kafkaClient() {
        return kafkaClient;
    }

    public NodeSettings withKafkaClient(Map<String, String> value) {
        return with(copy -> copy.kafkaClient = value);
    }

    /** {@code url}, and {@code user} with {@code password} or else {@code token}; empty without a registry. */
    public Map<String, String> schemaRegistry() {
        return schemaRegistry;
    }

    public NodeSettings withSchemaRegistry(Map<String, String> value) {
        return with(copy -> copy.schemaRegistry = value);
    }

    /** The heap that the node may plan on. */
    public long heapBytes() {
        return heapBytes;
    }

    public NodeSettings withHeapBytes(long value) {
        return with(copy -> copy.heapBytes = value);
    }

    public int threads() {
        return threads;
    }

    public NodeSettings withThreads(int value) {
        return with(copy -> copy.threads = value);
    }

    /** Whether changes are checkpointed without being asked. */
    public boolean autoCheckpoint() {
        return autoCheckpoint;
    }

    public NodeSettings withAutoCheckpoint(boolean value) {
        return with(copy -> copy.autoCheckpoint = value);
    }

    /** Whether sample queries run in the background after the start. */
    public boolean warmUp() {
        return warmUp;
    }

    public NodeSettings withWarmUp(boolean value) {
        return with(copy -> copy.warmUp = value);
    }

    private NodeSettings with(Consumer<NodeSettings> change) {
        try {
            NodeSettings copy = (NodeSettings) clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }
}

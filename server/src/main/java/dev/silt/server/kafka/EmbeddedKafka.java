package dev.silt.server.kafka;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A single-node KRaft broker on loopback. Started again on the same folder, it has the same topics. */
public final class EmbeddedKafka implements AutoCloseable {
    private static final int NODE_ID = 1;
    private static final String CONTROLLER = "CONTROLLER";

    private final KafkaRaftServer server;
    private final int port;

    private EmbeddedKafka(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /** Returns once the broker serves clients. Port 0 picks a free one. */
    public static EmbeddedKafka start(Path folder, int port) {
        return start(folder, port, Map.of());
    }

    /**
     * Starts a broker whose settings are overridden by {@code extraSettings}. The one exception is {@code listeners},
     * such as {@code SASL_SSL://127.0.0.1:9093}: these are added to the broker's own.
     */
    public static EmbeddedKafka start(Path folder, int port, Map<String, String> extraSettings) {
        int clientPort = claim(port);
        Path logs = folder.toAbsolutePath();
        Map<String, String> settings = settings(logs, clientPort);
        String ownListeners = settings.get("listeners");
        settings.putAll(extraSettings);
        if (extraSettings.containsKey("listeners")) {
            settings.put("listeners", ownListeners + "," + extraSettings.get("listeners"));
        }
        formatIfNew(logs);
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
        try {
            server.startup();
        } catch (RuntimeException failure) {
            server.shutdown();
            throw new SiltException(
                    ErrorCode.UNAVAILABLE, "the embedded Kafka did not start: " + failure.getMessage(), failure);
        }
        return new EmbeddedKafka(server, clientPort);
    }

    public String bootstrapServers() {
        return LoopbackPorts.HOST + ":" + port;
    }

    public int port() {
        return port;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    private static int claim(int port) {
        try {
            return LoopbackPorts.probe(port);
        } catch (IOException failure) {
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "the embedded Kafka cannot listen on port %d (%s): choose another with --kafka-port"
                                    .formatted(port, failure.getMessage())
                            + ", or use a running broker with --kafka",
                    failure);
        }
    }

    private static Map<String, String> settings(Path logs, int clientPort) {
        String controller = LoopbackPorts.HOST + ":" + LoopbackPorts.free();
        Map<String, String> settings = new HashMap<>();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", Integer.toString(NODE_ID));
        settings.put("log.dirs", logs.toString());
        settings.put(
                "listeners",
                "PLAINTEXT://%s:%d,%s://%s".formatted(LoopbackPorts.HOST, clientPort, CONTROLLER, controller));
        settings.put("controller.listener.names", CONTROLLER);
        settings.put("controller.quorum.voters", NODE_ID + "@" + controller);
        // One node can hold only one replica, and gains nothing from fifty partitions per internal topic.
        settings.put("offsets.topic.replication.factor", "1");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        settings.put("transaction.state.log.num.partitions", "1");
        settings.put("share.coordinator.state.topic.replication.factor", "1");
        settings.put("share.coordinator.state.topic.min.isr", "1");
        settings.put("group.initial.rebalance.delay.ms", "0");
        // A start takes a few heartbeats, and after a kill it first waits out the old session.
        settings.put("broker.heartbeat.interval.ms", "250");
        settings.put("broker.session.timeout.ms", "4000");
        settings.put("controlled.shutdown.enable", "false");
        // No replica covers for a power cut. And left to the system, records reach the disk in bursts that stall
        // commits.
        settings.put("log.flush.interval.ms", "500");
        settings.put("log.flush.scheduler.interval.ms", "500");
        // The broker shares its heap and cores with the warehouse.
        settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20));
        settings.put("num.network.threads", "2");
        settings.put("num.io.threads", "4");
        settings.put("background.threads", "2");
        return settings;
    }

    private static void formatIfNew(Path logs) {
        if (Files.exists(logs.resolve("meta.properties"))) {
            return;
        }
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                    .setNodeId(NODE_ID)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setControllerListenerName(CONTROLLER)
                    .setMetadataLogDirectory(logs.toString())
                    .addDirectory(logs.toString())
                    .run();
        } catch (Exception failure) {
            throw new SiltException(
                    ErrorCode.STORAGE_FAILURE,
                    "cannot prepare %s for the embedded Kafka: %s".formatted(logs, failure.getMessage()),
                    failure);
        }
    }
}

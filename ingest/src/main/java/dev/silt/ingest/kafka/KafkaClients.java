package dev.silt.ingest.kafka;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/** Makes clients from the server's settings, which may tune anything except what exactly-once rests on. */
public final class KafkaClients {
    public static final int MAX_FETCH_BYTES = 16 << 20;

    private static final Map<String, String> TUNING = Map.of(
            ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "4096",
            // A partition that is new or was paused waits this long for the fetch that is under way.
            ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "50",
            // The system sizes the socket's buffer far better than Kafka's fixed 64 KB.
            ConsumerConfig.RECEIVE_BUFFER_CONFIG, "-1",
            ConsumerConfig.ENABLE_METRICS_PUSH_CONFIG, "false");

    private static final Map<String, String> FIXED = Map.of(
            ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed",
            ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false",
            ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none",
            ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");

    private final Map<String, String> settings;

    public KafkaClients(Map<String, String> settings) {
        this.settings = settings;
    }

    /** Kafka wraps a failure in layers, and the cause that helps is the innermost. */
    public static String describe(Throwable failure) {
        if (isAboutJaas(failure)) {
            return "kafka.sasl.jaas.config is absent or malformed: write the module's class, required, each option as name=\"value\", and a semicolon";
        }
        Throwable cause = failure.getCause();
        String own = failure.getMessage() == null ? failure.toString() : failure.getMessage();
        return cause == null ? own : own + ": " + describe(cause);
    }

    /** That parser's messages quote the text, and so the password. */
    private static boolean isAboutJaas(Throwable failure) {
        return Arrays.stream(failure.getStackTrace())
                .anyMatch(frame -> frame.getClassName().startsWith("org.apache.kafka.common.security.Jaas"));
    }

    public String bootstrapServers() {
        return settings.getOrDefault(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG, "");
    }

    /** The consumer group that shows a source's offsets to lag monitors. Nothing ever reads them back. */
    public String group(String source) {
        return settings.getOrDefault(ConsumerConfig.GROUP_ID_CONFIG, "silt") + "-" + source;
    }

    /** Keys and values are views of the fetched bytes, not copies. */
    public Consumer<ByteBuffer, ByteBuffer> consumer() {
        return consumer(MAX_FETCH_BYTES, () -> {});
    }

    /** As {@link #consumer()}, and reports each time that it has been told anew about the topics. */
    public Consumer<ByteBuffer, ByteBuffer> consumer(int fetchBytes, Runnable onMetadata) {
        Map<String, Object> all = new HashMap<>(TUNING);
        all.put(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, fetchBytes);
        all.putAll(settings);
        all.putAll(FIXED);
        all.remove(ConsumerConfig.GROUP_ID_CONFIG);
        return new BoundedConsumer(all, fetchBytes, onMetadata);
    }

    Admin admin() {
        return Admin.create(new HashMap<String, Object>(settings));
    }
}

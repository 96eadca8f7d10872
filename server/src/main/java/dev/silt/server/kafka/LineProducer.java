package dev.silt.server.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.kafka.KafkaClients;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Sends each line of a stream as a record: {@code value}, or {@code key TAB value}. Blank lines are skipped. */
public final class LineProducer {
    /** The byte-order mark of UTF-8, as Latin-1 reads it. */
    private static final String BYTE_ORDER_MARK = "\u00EF\u00BB\u00BF";

    private final String servers;
    private final Map<String, Object> settings;

    public LineProducer(String servers, Map<String, String> clientSettings) {
        this.servers = servers;
        settings = new HashMap<>(clientSettings);
        settings.put("bootstrap.servers", servers);
    }

    /** Returns the number of records, once Kafka has them all. */
    public long send(String topic, int partitionsIfNew, InputStream input) throws IOException {
        try {
            prepare(topic, partitionsIfNew);
            try (var producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
                // Latin-1 maps bytes to characters one to one, so that every byte arrives as it was.
                return send(producer, topic, new BufferedReader(new InputStreamReader(input, ISO_8859_1)));
            }
        } catch (KafkaException failure) {
            throw unusable(failure.getCause() == null ? failure : failure.getCause());
        }
    }

    private void prepare(String topic, int partitions) {
        Map<String, Object> impatient = new HashMap<>(settings);
        impatient.putIfAbsent("request.timeout.ms", "10000");
        impatient.putIfAbsent("default.api.timeout.ms", impatient.get("request.timeout.ms"));
        try (Admin admin = Admin.create(impatient)) {
            if (!admin.listTopics().names().get().contains(topic)) {
                Topics.createIfMissing(admin, topic, partitions, Map.of());
            }
        } catch (ExecutionException failure) {
            throw unusable(failure.getCause() == null ? failure : failure.getCause());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw unusable(interrupted);
        }
    }

    // The callback reports failures, so the futures are not needed.
    @SuppressWarnings("FutureReturnValueIgnored")
    private static long send(KafkaProducer<byte[], byte[]> producer, String topic, BufferedReader lines)
            throws IOException {
        AtomicReference<@Nullable SiltException> firstFailure = new AtomicReference<>();
        long sent = 0;
        long lineNumber = 0;
        for (String line; firstFailure.get() == null && (line = lines.readLine()) != null; ) {
            long number = ++lineNumber;
            String text = number == 1 ? withoutByteOrderMark(line) : line;
            if (!text.isBlank()) {
                int tab = text.indexOf('\t');
                byte[] key = tab < 0 ? null : bytesOrNull(text.substring(0, tab));
                producer.send(new ProducerRecord<>(topic, key, bytesOrNull(text.substring(tab + 1))), (_, failure) -> {
                    if (failure != null) {
                        String message = "Kafka refused line %d: %s".formatted(number, failure.getMessage());
                        firstFailure.compareAndSet(null, new SiltException(ErrorCode.UNAVAILABLE, message, failure));
                    }
                });
                sent++;
            }
        }
        producer.flush();
        SiltException failure = firstFailure.get();
        if (failure != null) {
            throw failure;
        }
        return sent;
    }

    private static String withoutByteOrderMark(String firstLine) {
        if (firstLine.startsWith("\u00FF\u00FE") || firstLine.startsWith("\u00FE\u00FF")) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "the input is UTF-16: save it as UTF-8");
        }
        return firstLine.startsWith(BYTE_ORDER_MARK) ? firstLine.substring(BYTE_ORDER_MARK.length()) : firstLine;
    }

    private static byte @Nullable [] bytesOrNull(String text) {
        return text.isEmpty() ? null : text.getBytes(ISO_8859_1);
    }

    private SiltException unusable(Throwable cause) {
        String message = cause instanceof TimeoutException
                ? "no Kafka answers at %s: start one with 'silt serve', or name yours with --kafka".formatted(servers)
                : "cannot use Kafka at %s: %s".formatted(servers, KafkaClients.describe(cause));
        return new SiltException(ErrorCode.UNAVAILABLE, message, cause);
    }
}

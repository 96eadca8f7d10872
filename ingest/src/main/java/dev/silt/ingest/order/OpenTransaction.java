package dev.silt.ingest.order;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** A source transaction whose END has been read, and the events of it that have been found so far. */
final class OpenTransaction implements AutoCloseable {
    private final String id;
    private final Map<String, Long> expected;
    private final long maxBytes;
    private final Map<String, Long> found = new HashMap<>();
    private final List<ConsumerRecord<ByteBuffer, ByteBuffer>> records = new ArrayList<>();
    private final List<Lane> held = new ArrayList<>();
    private @Nullable RecordSpool spool;
    private long bytes;

    /** Takes the number of events in each topic. Beyond {@code maxBytes}, events wait on disk. */
    OpenTransaction(String id, Map<String, Long> expected, long maxBytes) {
        this.id = id;
        this.expected = expected;
        this.maxBytes = maxBytes;
    }

    String id() {
        return id;
    }

    Set<String> topics() {
        return expected.keySet();
    }

    long found(String topic) {
        return found.getOrDefault(topic, 0L);
    }

    boolean isWhole() {
        for (var count : expected.entrySet()) {
            if (found(count.getKey()) < count.getValue()) {
                return false;
            }
        }
        return true;
    }

    String missing() {
        return expected.entrySet().stream()
                .filter(count -> found(count.getKey()) < count.getValue())
                .map(count -> "event %d of %d in topic %s"
                        .formatted(found(count.getKey()) + 1, count.getValue(), count.getKey()))
                .collect(Collectors.joining(", "));
    }

    /** Takes a lane's head, either as the next event of its topic or as a record that lies between events. */
    void take(Lane lane, boolean counts) {
        if (!lane.isHeld()) {
            lane.hold();
            held.add(lane);
        }
        ConsumerRecord<ByteBuffer, ByteBuffer> record = lane.take();
        if (counts) {
            found.merge(record.topic(), 1L, Long::sum);
        }
        bytes += Delivery.sizeOf(record);
        if (spool == null && bytes > maxBytes) {
            spool = new RecordSpool();
            records.forEach(spool::add);
            records.clear();
        }
        if (spool != null) {
            spool.add(record);
        } else {
            records.add(record);
        }
    }

    /** Hands all records over. The lane of boundaries stands at this transaction's END. */
    void deliver(Delivery delivery, Lane boundaries) {
        int from = delivery.recordCount();
        records.forEach(delivery::add);
        if (spool != null) {
            delivery.endWith(spool);
            spool = null;
        }
        held.forEach(Lane::release);
        long afterEnd = boundaries.take().offset() + 1;
        delivery.addTransaction(new Delivery.Span(id, from, delivery.recordCount(), boundaries.partition(), afterEnd));
    }

    @Override
    public void close() {
        if (spool != null) {
            spool.close();
        }
    }
}

package dev.silt.ingest.order;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The records of one commit, in the order in which they apply, and the offsets that this commit reaches. */
public final class Delivery implements AutoCloseable {
    /** Stands for the consumer's objects around a record's bytes. */
    private static final int RECORD_OVERHEAD_BYTES = 256;

    /**
     * A source transaction, whose records lie from {@code from} up to {@code to}.
     *
     * @param afterEnd the offset that follows its END in {@code boundaries}
     */
    public record Span(String transaction, int from, int to, TopicPartition boundaries, long afterEnd) {}

    private final long maxBytes;
    private final List<ConsumerRecord<ByteBuffer, ByteBuffer>> records = new ArrayList<>();
    private final Map<TopicPartition, Long> offsets = new HashMap<>();
    private final List<Span> spans = new ArrayList<>();
    private @Nullable RecordSpool spool;
    private long bytes;
    private long oldestTimestamp = Long.MAX_VALUE;
    private boolean sealed;

    public Delivery(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    static long sizeOf(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return (long) Math.max(0, record.serializedKeySize())
                + Math.max(0, record.serializedValueSize())
                + RECORD_OVERHEAD_BYTES;
    }

    public List<ConsumerRecord<ByteBuffer, ByteBuffer>> records() {
        return records;
    }

    /** The records of a transaction too large for memory. They follow the others. */
    public @Nullable RecordSpool spool() {
        return spool;
    }

    public int recordCount() {
        return records.size() + (spool == null ? 0 : spool.count());
    }

    /** The size of the keys and the values. */
    public long payloadBytes() {
        return bytes - (long) RECORD_OVERHEAD_BYTES * records.size() + (spool == null ? 0 : spool.payloadBytes());
    }

    public Map<TopicPartition, Long> offsets() {
        return offsets;
    }

    public List<Span> transactions() {
        return spans;
    }

    /** In Kafka's milliseconds; the greatest long if there is no record. */
    public long oldestTimestamp() {
        return oldestTimestamp;
    }

    public boolean isEmpty() {
        return offsets.isEmpty() && recordCount() == 0;
    }

    public boolean isFull() {
        return sealed || bytes >= maxBytes;
    }

    public void advance(TopicPartition partition, long nextOffset) {
        offsets.put(partition, nextOffset);
    }

    /** The part that comes before a record, and before the transaction that it belongs to. */
    public Delivery before(int index) {
        int cut = index;
        for (Span span : spans) {
            cut = span.from <= index && index < span.to ? span.from : cut;
        }
        Delivery part = new Delivery(maxBytes);
        for (ConsumerRecord<ByteBuffer, ByteBuffer> record : records.subList(0, cut)) {
            part.add(record);
            part.advance(new TopicPartition(record.topic(), record.partition()), record.offset() + 1);
        }
        for (Span span : spans) {
            if (span.to <= cut) {
                part.spans.add(span);
                part.advance(span.boundaries, span.afterEnd);
            }
        }
        return part;
    }

    @Override
    public void close() {
        if (spool != null) {
            spool.close();
        }
    }

    void add(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        records.add(record);
        bytes += sizeOf(record);
        oldestTimestamp = Math.min(oldestTimestamp, record.timestamp());
    }

    void endWith(RecordSpool large) {
        spool = large;
        seal();
    }

    void addTransaction(Span span) {
        spans.add(span);
    }

    /** Takes no more records. */
    void seal() {
        sealed = true;
    }
}

package dev.silt.ingest.order;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One partition's records that have been fetched, and not yet put into a delivery. */
public final class Lane {
    private static final long NOT_HELD = -1;

    private final TopicPartition partition;
    private final ArrayDeque<ConsumerRecord<ByteBuffer, ByteBuffer>> queue = new ArrayDeque<>();
    private @Nullable ConsumerRecord<ByteBuffer, ByteBuffer> previous;
    private long fetchedTo;
    private long heldFrom = NOT_HELD;
    private long bytes;
    private boolean needsSeek;

    public Lane(TopicPartition partition, long nextOffset) {
        this.partition = partition;
        fetchedTo = nextOffset;
    }

    public TopicPartition partition() {
        return partition;
    }

    /** The next offset may lie beyond the records, past gaps and aborted transactions. */
    public void add(List<ConsumerRecord<ByteBuffer, ByteBuffer>> records, long nextOffset) {
        for (ConsumerRecord<ByteBuffer, ByteBuffer> record : records) {
            queue.addLast(record);
            bytes += Delivery.sizeOf(record);
        }
        fetchedTo = nextOffset;
    }

    /** Everything before this offset has been delivered. */
    public long position() {
        ConsumerRecord<ByteBuffer, ByteBuffer> head = queue.peekFirst();
        return heldFrom != NOT_HELD ? heldFrom : head != null ? head.offset() : fetchedTo;
    }

    public long fetchedTo() {
        return fetchedTo;
    }

    public long bytes() {
        return bytes;
    }

    /** Whether the consumer must be moved to {@link #fetchedTo}. Asking resets it. */
    public boolean takeSeek() {
        boolean needed = needsSeek;
        needsSeek = false;
        return needed;
    }

    @Nullable
    ConsumerRecord<ByteBuffer, ByteBuffer> head() {
        return queue.peekFirst();
    }

    /** The record before the head, if this process saw it. */
    @Nullable
    ConsumerRecord<ByteBuffer, ByteBuffer> previous() {
        return previous;
    }

    ConsumerRecord<ByteBuffer, ByteBuffer> take() {
        ConsumerRecord<ByteBuffer, ByteBuffer> record = queue.removeFirst();
        bytes -= Delivery.sizeOf(record);
        previous = record;
        return record;
    }

    /** Keeps the position where it is, while records are taken for a transaction that is not yet whole. */
    void hold() {
        heldFrom = position();
    }

    boolean isHeld() {
        return heldFrom != NOT_HELD;
    }

    void release() {
        heldFrom = NOT_HELD;
    }

    void restartAt(long offset) {
        queue.clear();
        previous = null;
        bytes = 0;
        fetchedTo = offset;
        needsSeek = true;
    }
}

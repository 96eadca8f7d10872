package dev.silt.bench.ingest;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Copies the events to an empty topic at a steady rate, and notes when some of them were due. */
final class PacedProducer implements Runnable {
    private static final int EVENTS_PER_PROBE = 16;
    private static final long TICK_NANOS = 1_000_000;

    /** Timing from when an event was due, not from when it was sent, counts the producer's own stalls too. */
    record Probe(long offset, long dueNanos) {}

    private final ChangeLog log;
    private final String topic;
    private final double eventsPerSecond;
    private final long events;
    private final List<Queue<Probe>> probes = new ArrayList<>();

    PacedProducer(ChangeLog log, String topic, double eventsPerSecond, long events) {
        this.log = log;
        this.topic = topic;
        this.eventsPerSecond = eventsPerSecond;
        this.events = events;
        for (int partition = 0; partition < ChangeLog.PARTITIONS; partition++) {
            probes.add(new ConcurrentLinkedQueue<>());
        }
    }

    Queue<Probe> probes(int partition) {
        return probes.get(partition);
    }

    @Override
    public void run() {
        try (Consumer<ByteBuffer, ByteBuffer> consumer = log.consumer(log.plain());
                Producer<byte[], byte[]> producer = log.producer()) {
            producer.partitionsFor(topic);
            long start = 0;
            for (long count = 0; count < events; ) {
                for (ConsumerRecord<ByteBuffer, ByteBuffer> record : consumer.poll(Duration.ofMillis(100))) {
                    start = count == 0 ? System.nanoTime() : start;
                    long due = start + (long) (1e9 * (double) count / eventsPerSecond);
                    while (due - System.nanoTime() > 0) {
                        LockSupport.parkNanos(TICK_NANOS);
                    }
                    if (count++ % EVENTS_PER_PROBE == 0) {
                        probes(record.partition()).add(new Probe(record.offset(), due));
                    }
                    var _ = producer.send(new ProducerRecord<>(
                            topic, record.partition(), bytes(record.key()), bytes(record.value())));
                }
            }
        }
    }

    private static byte[] bytes(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        return bytes;
    }
}

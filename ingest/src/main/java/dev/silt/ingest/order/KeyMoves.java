package dev.silt.ingest.order;

import dev.silt.ingest.format.EventInspector;
import dev.silt.ingest.format.RecordParts;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.SequencedSet;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the insert of a change of key behind its delete, which may be on another partition, since the delete is what
 * saves the row's large values. A delete that came before a restart, or was compacted away, is never seen: so the
 * insert also goes once the other partitions have been read as far as they reached after it arrived.
 */
final class KeyMoves {
    private static final int MAX_REMEMBERED = 100_000;
    private static final long GRACE_NANOS = 200_000_000;

    /** How far the lanes had been fetched at a moment. */
    private record Mark(long nanos, Map<Lane, Long> fetchedTo) {}

    private final Lanes lanes;
    private final EventInspector inspector;
    private final PartitionLog log;
    private final SequencedSet<String> begun = new LinkedHashSet<>();
    private @Nullable Mark pending;
    private Mark covered = new Mark(0, Map.of());
    private PartitionLog.Ends coveringEnds = new PartitionLog.Ends(0, Map.of());

    KeyMoves(Lanes lanes, EventInspector inspector, PartitionLog log) {
        this.lanes = lanes;
        this.inspector = inspector;
        this.log = log;
    }

    /** Whether the head of a lane may go now. If so, the caller must take it. */
    boolean admits(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> head) {
        if (RecordParts.beginsMove(head)) {
            begun.add(name(head));
            if (begun.size() > MAX_REMEMBERED) {
                begun.removeFirst();
            }
            return true;
        }
        return !RecordParts.endsMove(head) || begun.remove(name(head)) || deleteCannotCome(lane, head);
    }

    private String name(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return record.topic() + " " + inspector.move(record);
    }

    private boolean deleteCannotCome(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> insert) {
        if (!isCovered(lane, insert)) {
            advanceCover();
            return false;
        }
        for (Lane other : lanes.of(insert.topic())) {
            var head = other.head();
            // Of inserts that all wait in vain, the oldest goes first.
            boolean waitsLonger = head != null
                    && RecordParts.endsMove(head)
                    && !begun.contains(name(head))
                    && head.timestamp() >= insert.timestamp();
            if (!waitsLonger && other.position() < coveringEnds.offsets().getOrDefault(other.partition(), 0L)) {
                return false;
            }
        }
        return true;
    }

    private boolean isCovered(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return record.offset() < covered.fetchedTo.getOrDefault(lane, 0L);
    }

    private void advanceCover() {
        PartitionLog.Ends ends = log.ends();
        if (pending == null) {
            pending = new Mark(
                    System.nanoTime(), lanes.all().stream().collect(Collectors.toMap(lane -> lane, Lane::fetchedTo)));
        } else if (ends.askedAtNanos() - pending.nanos > GRACE_NANOS) {
            covered = pending;
            coveringEnds = ends;
            pending = null;
        }
    }
}

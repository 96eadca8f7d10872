package dev.silt.ingest.order;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.definition.DecodingOptions.Format;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.EventInspector;
import dev.silt.ingest.format.RecordParts;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Takes each partition in its own order, which is enough while a key stays on one partition. Two of Debezium's events
 * cross partitions, and get more care: a change of key, and a truncate.
 */
public final class PartitionOrdering implements Ordering {
    /** How long records sent before a truncate get to reach the other partitions. */
    private static final long TRUNCATE_GRACE_MILLIS = 500;

    private final Lanes lanes;
    private final DecodingOptions options;
    private final boolean readsAShare;
    private final EventInspector inspector;
    private final PartitionLog log;
    private final KeyMoves moves;
    private final Set<String> handledTruncates = new HashSet<>();
    private int firstLane;

    public PartitionOrdering(Lanes lanes, SourceDefinition source, EventInspector inspector, PartitionLog log) {
        this.lanes = lanes;
        options = source.decoding();
        readsAShare = source.subscription().share() != null;
        this.inspector = inspector;
        this.log = log;
        moves = new KeyMoves(lanes, inspector, log);
    }

    @Override
    public void drain(Delivery delivery) {
        List<Lane> turns = List.copyOf(lanes.all());
        // Starting further on each time keeps one busy partition from filling every delivery.
        firstLane = turns.isEmpty() ? 0 : (firstLane + 1) % turns.size();
        for (boolean progress = true; progress; ) {
            progress = false;
            for (int i = 0; i < turns.size(); i++) {
                progress |= drain(turns.get((firstLane + i) % turns.size()), delivery);
            }
        }
    }

    @Override
    public @Nullable String waitingFor() {
        for (Lane lane : lanes.all()) {
            ConsumerRecord<ByteBuffer, ByteBuffer> head = lane.head();
            if (head != null && RecordParts.endsMove(head)) {
                return "the delete of the old key, for the change of key at offset %d of %s"
                        .formatted(head.offset(), lane.partition());
            }
        }
        return null;
    }

    @Override
    public void close() {}

    private boolean drain(Lane lane, Delivery delivery) {
        boolean crosses = options.format() == Format.DEBEZIUM
                && lanes.of(lane.partition().topic()).size() > 1;
        boolean progress = false;
        for (var head = lane.head(); head != null && !delivery.isFull(); head = lane.head()) {
            if (head.value() == null && options.sequenceColumn() != null && followsDelete(lane, head)) {
                lane.take();
            } else if (readsAShare && isTruncate(head)) {
                throw truncatesOneShard(head);
            } else if (crosses && inspector.isTruncate(head)) {
                if (!truncate(lane, head, delivery)) {
                    break;
                }
            } else if (crosses && !moves.admits(lane, head)) {
                break;
            } else {
                delivery.add(lane.take());
            }
            progress = true;
        }
        return progress;
    }

    private boolean isTruncate(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return options.format() == Format.CANAL
                ? inspector.isCanalTruncate(record)
                : options.format() == Format.DEBEZIUM && inspector.isTruncate(record);
    }

    /** The other shards would keep their rows, and nobody would know. */
    private static SiltException truncatesOneShard(ConsumerRecord<ByteBuffer, ByteBuffer> truncate) {
        return new SiltException(
                ErrorCode.UNSUPPORTED,
                "offset %d of partition %d of topic %s is a truncate, which the nodes with other partitions never see: delete the older rows on every node, and go on with ALTER SOURCE … RESET TO '%s:%d=%d'"
                        .formatted(
                                truncate.offset(),
                                truncate.partition(),
                                truncate.topic(),
                                truncate.topic(),
                                truncate.partition(),
                                truncate.offset() + 1));
    }

    /** Such a tombstone repeats the delete without its sequence value, and so would beat a newer row. */
    private boolean followsDelete(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> tombstone) {
        var previous = lane.previous();
        return previous != null
                && previous.key() != null
                && previous.key().equals(tombstone.key())
                && inspector.isDelete(previous, options.format() == Format.JSON);
    }

    /** Nothing from before a truncate survives it, so each other partition goes on from its first record after it. */
    private boolean truncate(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> truncate, Delivery delivery) {
        if (Math.abs(System.currentTimeMillis() - truncate.timestamp()) < TRUNCATE_GRACE_MILLIS) {
            return false;
        }
        String identity = lane.partition() + "@" + truncate.offset();
        if (handledTruncates.contains(identity)) {
            // Clocks that disagree must not send two truncates back to each other for ever.
            lane.take();
            return true;
        }
        Long clock = inspector.connectorClock(truncate);
        Map<Lane, Long> restarts = new HashMap<>();
        for (Lane other : lanes.of(lane.partition().topic())) {
            if (!other.equals(lane)) {
                restarts.put(other, log.firstMatch(other.partition(), Math.max(0, truncate.timestamp()), record -> {
                    if (record.timestamp() > truncate.timestamp() || clock == null) {
                        return true;
                    }
                    Long ownClock = inspector.connectorClock(record);
                    return ownClock != null && ownClock >= clock;
                }));
            }
        }
        restarts.forEach(Lane::restartAt);
        handledTruncates.add(identity);
        delivery.add(lane.take());
        delivery.seal();
        return true;
    }
}

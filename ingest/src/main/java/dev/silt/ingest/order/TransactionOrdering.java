package dev.silt.ingest.order;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.definition.Subscription;
import dev.silt.ingest.format.EventInspector;
import dev.silt.ingest.format.EventInspector.Membership;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Delivers source transactions whole, in the order of their END records. An END says how many events each table has,
 * and each event bears its number among them; so the partitions are merged by that number, and a repeat is told by it.
 * Events of a transaction that has been applied are repeats too.
 */
public final class TransactionOrdering implements Ordering {
    /** How many transactions back a redelivery is recognised. An older one is applied again, whole. */
    public static final int REMEMBERED_TRANSACTIONS = 250_000;

    /** A lane's head, which is read once however long it waits. */
    private record Head(long offset, @Nullable Membership membership) {}

    private final Lanes lanes;
    private final Subscription subscription;
    private final String boundaryTopic;
    private final String prefix;
    private final EventInspector inspector;
    private final LongSupplier maxBytes;
    private final SequencedSet<String> applied;
    private final Map<Lane, Head> heads = new HashMap<>();
    private final Map<String, String> topics = new HashMap<>();
    private final Set<String> checkedTopics = new HashSet<>();
    private @Nullable OpenTransaction open;

    /** Takes the ids of the transactions applied so far, oldest first. */
    public TransactionOrdering(
            Lanes lanes,
            Subscription subscription,
            EventInspector inspector,
            Collection<String> applied,
            LongSupplier maxBytes) {
        this.lanes = lanes;
        this.subscription = subscription;
        this.inspector = inspector;
        this.applied = new LinkedHashSet<>(applied);
        this.maxBytes = maxBytes;
        boundaryTopic = Objects.requireNonNull(subscription.transactionTopic());
        prefix = boundaryTopic.substring(0, boundaryTopic.lastIndexOf('.') + 1);
    }

    @Override
    public void drain(Delivery delivery) {
        for (boolean progress = true; progress && !delivery.isFull(); ) {
            progress = false;
            for (Lane lane : lanes.all()) {
                progress |= !lane.partition().topic().equals(boundaryTopic) && drain(lane, delivery);
            }
            while (!delivery.isFull() && deliverNext(delivery)) {
                progress = true;
            }
        }
    }

    @Override
    public @Nullable String waitingFor() {
        if (open != null) {
            return "transaction %s, which lacks %s".formatted(open.id(), open.missing());
        }
        for (Lane lane : lanes.all()) {
            var head = lane.head();
            Membership membership = head == null ? null : membership(lane, head);
            if (membership != null) {
                return "the END of transaction %s in topic %s".formatted(membership.transaction(), boundaryTopic);
            }
        }
        return null;
    }

    @Override
    public void close() {
        if (open != null) {
            open.close();
        }
    }

    private boolean deliverNext(Delivery delivery) {
        List<Lane> boundaries = lanes.of(boundaryTopic);
        if (boundaries.size() > 1) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION,
                    "transaction_topic %s has %d partitions, so the order of transactions is lost: create it with one"
                            .formatted(boundaryTopic, boundaries.size()));
        }
        if (open == null && !boundaries.isEmpty()) {
            open = nextTransaction(boundaries.getFirst());
        }
        OpenTransaction transaction = open;
        if (transaction == null) {
            return false;
        }
        for (String topic : transaction.topics()) {
            for (boolean progress = true; progress; ) {
                progress = false;
                for (Lane lane : lanes.of(topic)) {
                    progress |= drain(lane, delivery);
                }
            }
        }
        if (!transaction.isWhole()) {
            return false;
        }
        transaction.deliver(delivery, boundaries.getFirst());
        open = null;
        applied.add(transaction.id());
        if (applied.size() > REMEMBERED_TRANSACTIONS) {
            applied.removeFirst();
        }
        return true;
    }

    /** Moves to the next END that is new and concerns this source, and leaves it at the lane's head. */
    private @Nullable OpenTransaction nextTransaction(Lane boundaries) {
        for (var head = boundaries.head(); head != null; head = boundaries.head()) {
            EventInspector.End end = readEnd(head);
            if (end != null && !applied.contains(end.transaction())) {
                Map<String, Long> expected = new LinkedHashMap<>();
                end.counts().forEach((collection, count) -> {
                    String topic = topics.computeIfAbsent(collection, name -> prefix + asTopicName(name));
                    if (subscription.carriesRows(topic) && count > 0) {
                        expected.merge(topic, count, Long::sum);
                    }
                });
                if (!expected.isEmpty()) {
                    return new OpenTransaction(end.transaction(), expected, maxBytes.getAsLong());
                }
            }
            boundaries.take();
        }
        return null;
    }

    private EventInspector.@Nullable End readEnd(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        try {
            return inspector.end(record);
        } catch (SiltException e) {
            throw e.in("offset %d of transaction_topic %s, which ALTER SOURCE … RESET TO '%s:0=%d' skips"
                    .formatted(record.offset(), boundaryTopic, boundaryTopic, record.offset() + 1));
        }
    }

    private boolean drain(Lane lane, Delivery delivery) {
        boolean progress = false;
        for (var head = lane.head(); head != null && advance(lane, head, delivery); head = lane.head()) {
            progress = true;
        }
        return progress;
    }

    private boolean advance(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> head, Delivery delivery) {
        Membership membership = membership(lane, head);
        OpenTransaction transaction = open;
        if (membership == null) {
            if (head.value() == null) {
                // A tombstone belongs to no transaction. After a delete that was a repeat, it would remove a later row.
                lane.take();
            } else if (transaction != null && lane.isHeld()) {
                transaction.take(lane, false);
            } else if (delivery.isFull()) {
                return false;
            } else {
                delivery.add(lane.take());
            }
            return true;
        }
        if (transaction == null || !transaction.id().equals(membership.transaction())) {
            if (!applied.contains(membership.transaction())) {
                return false;
            }
            lane.take();
            return true;
        }
        long next = transaction.found(head.topic()) + 1;
        if (membership.order() == next) {
            transaction.take(lane, true);
        } else if (membership.order() < next) {
            lane.take();
        }
        return membership.order() <= next;
    }

    private @Nullable Membership membership(Lane lane, ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        Head head = heads.get(lane);
        if (head == null || head.offset != record.offset()) {
            head = new Head(record.offset(), inspector.membership(record));
            if (head.membership != null) {
                check(record, head.membership);
            }
            heads.put(lane, head);
        }
        return head.membership;
    }

    /** An event that no END can account for would be taken for a repeat, and lost. */
    private void check(ConsumerRecord<ByteBuffer, ByteBuffer> event, Membership membership) {
        if (membership.order() < 1) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "offset %d of topic %s has a transaction without a data_collection_order"
                            .formatted(event.offset(), event.topic()));
        }
        if (checkedTopics.contains(event.topic())) {
            return;
        }
        String table = inspector.sourceTable(event);
        if (!event.topic().startsWith(prefix)
                || (table != null && !event.topic().endsWith("." + asTopicName(table)))) {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION,
                    "topic %s is not named as Debezium names it, '%s' and then the table, so its events cannot be matched with %s: remove the routing, or transaction_topic"
                            .formatted(event.topic(), prefix, boundaryTopic));
        }
        checkedTopics.add(event.topic());
    }

    private static String asTopicName(String name) {
        return name.replaceAll("[^a-zA-Z0-9._-]", "_");
    }
}

package dev.silt.ingest.run;

import dev.silt.ingest.Feed;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Debezium's topics in memory, and the plain model of what they say up to any offset. The keyed table gains a column,
 * and its types widen; the keyless one shows any record that is applied twice. Some records are bad.
 */
final class Upstream {
    static final String ORDERS = "db.s.orders";
    static final String VISITS = "db.s.visits";
    static final String BOUNDARIES = "db.transaction";
    static final List<String> TABLE_TOPICS = List.of(ORDERS, VISITS);

    /** A row's values as text, without its NULLs. A delete has none. */
    private record Event(
            ConsumerRecord<ByteBuffer, ByteBuffer> record, long key, Map<String, String> row, boolean bad) {}

    private final Random random;
    private final Map<String, List<Event>> topics =
            Map.of(ORDERS, new ArrayList<>(), VISITS, new ArrayList<>(), BOUNDARIES, new ArrayList<>());
    private final Set<List<Long>> transactionEnds = new HashSet<>(Set.of(List.of(0L, 0L)));
    private int version;
    private long serial;

    Upstream(Random random) {
        this.random = random;
    }

    long end(String topic) {
        return topics.get(topic).size();
    }

    List<ConsumerRecord<ByteBuffer, ByteBuffer>> records(String topic, long from, long to) {
        return topics.get(topic).subList((int) from, (int) to).stream()
                .map(Event::record)
                .toList();
    }

    boolean endsTransaction(long ordersOffset, long visitsOffset) {
        return transactionEnds.contains(List.of(ordersOffset, visitsOffset));
    }

    /** In the order of the keys, or else of arrival. */
    List<Map<String, String>> rows(String topic, long offset) {
        Map<Long, Map<String, String>> rows = new TreeMap<>();
        for (Event event : topics.get(topic).subList(0, (int) offset)) {
            if (!event.bad) {
                rows.compute(event.key, (_, _) -> event.row.isEmpty() ? null : event.row);
            }
        }
        return List.copyOf(rows.values());
    }

    List<String> badRecords(String topic, long offset) {
        return topics.get(topic).subList(0, (int) offset).stream()
                .filter(Event::bad)
                .map(event -> topic + "@" + event.record.offset())
                .toList();
    }

    void addTransaction() {
        version += random.nextInt(10) == 0 ? 1 : 0;
        long id = end(BOUNDARIES) + 1;
        Map<String, Integer> counts = new TreeMap<>();
        for (int events = 1 + random.nextInt(random.nextInt(8) == 0 ? 60 : 6); events > 0; events--) {
            String topic = random.nextInt(4) == 0 ? VISITS : ORDERS;
            addEvent(
                    topic,
                    "'transaction':{'id':'%d:%d','data_collection_order':%d}"
                            .formatted(id, ++serial, counts.merge(topic, 1, Integer::sum)));
        }
        StringJoiner collections = new StringJoiner(",");
        counts.forEach((topic, count) -> collections.add(
                "{'data_collection':'%s','event_count':%d}".formatted(topic.substring("db.".length()), count)));
        String boundary = "{'status':'END','id':'%d:%d','data_collections':[%s]}".formatted(id, ++serial, collections);
        topics.get(BOUNDARIES).add(new Event(record(BOUNDARIES, null, boundary), 0, Map.of(), false));
        transactionEnds.add(List.of(end(ORDERS), end(VISITS)));
    }

    private void addEvent(String topic, String transaction) {
        boolean keyed = topic.equals(ORDERS);
        boolean bad = random.nextInt(20) == 0;
        boolean deletes = keyed && !bad && random.nextInt(5) == 0;
        long key = keyed ? random.nextInt(60) : serial;
        int scale = version >= 2 ? 2 : 0;
        BigDecimal amount = BigDecimal.valueOf(random.nextInt(1000), scale);
        long number = serial + (version >= 3 ? 1L << 40 : 0);
        Map<String, String> row = new HashMap<>(Map.of(
                "id",
                "" + key,
                "n",
                "" + number,
                "amount",
                amount.stripTrailingZeros().toPlainString()));
        String fields = "{'type':'int64','field':'id'},{'type':'%s','optional':true,'field':'n'},"
                        .formatted(version >= 3 ? "int64" : "int32")
                + "{'type':'bytes','optional':true,'name':'org.apache.kafka.connect.data.Decimal','field':'amount',"
                + "'parameters':{'scale':'%d','connect.decimal.precision':'12'}}".formatted(scale);
        String values = "'id':%d,'n':%s,'amount':'%s'"
                .formatted(
                        key,
                        bad ? "'many'" : number,
                        Base64.getEncoder()
                                .encodeToString(amount.unscaledValue().toByteArray()));
        if (version >= 1) {
            row.put("note", "note " + serial);
            fields += ",{'type':'string','optional':true,'field':'note'}";
            values += ",'note':'note " + serial + "'";
        }
        String change = deletes ? "'op':'d','before':{%s},'after':null" : "'op':'c','after':{%s}";
        String value = Feed.withSchema(fields, "{%s,'source':{},%s}".formatted(change.formatted(values), transaction));
        topics.get(topic)
                .add(new Event(
                        record(topic, keyed ? "{'id':" + key + "}" : null, value), key, deletes ? Map.of() : row, bad));
    }

    private ConsumerRecord<ByteBuffer, ByteBuffer> record(String topic, String key, String value) {
        return new ConsumerRecord<>(topic, 0, end(topic), Feed.json(key), Feed.json(value));
    }
}

package dev.silt.bench.scale;

import static java.util.Objects.requireNonNull;

import dev.silt.bench.peer.Answer;
import dev.silt.bench.peer.Peer;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * A stream of changes whose every moment can be checked. Each update writes its rising number into two columns of an
 * order, and each insert adds an order that TPC-H's queries pass over. Some orders are watched: a reader must find their
 * other columns as DuckDB has them, and a number that was sent to that order and is no older than one seen before.
 */
final class WatchedOrders {
    private static final int WATCHED = 2048;
    private static final int INSERT_PERIOD = 10;
    private static final String FIXED_COLUMNS = "o_orderkey, o_custkey, o_totalprice, o_orderdate, o_comment";

    private final long orders;
    private final Answer original;
    private final Map<Long, Integer> indexOfKey = new HashMap<>();
    private final AtomicLongArray sent = new AtomicLongArray(WATCHED);
    private final AtomicLongArray seen = new AtomicLongArray(WATCHED);
    private final BitSet inserted = new BitSet();
    private final Random random = new Random(1);
    private long number;

    WatchedOrders(Peer reference) throws IOException {
        orders = reference.query("SELECT count(*) FROM orders").number();
        original = reference.query(
                "SELECT %s FROM orders ORDER BY hash(o_orderkey) LIMIT %d".formatted(FIXED_COLUMNS, WATCHED));
        for (int index = 0; index < count(); index++) {
            indexOfKey.put(key(index), index);
        }
    }

    int count() {
        return original.rows().size();
    }

    /** For one thread. */
    String nextEvent() {
        long position = 1 + random.nextLong(orders);
        if (++number % INSERT_PERIOD == 0) {
            inserted.set(Math.toIntExact(position));
            return OrderFeed.wholeRow(OrderFeed.freeKeyAt(position), "new", random);
        }
        long key = number % INSERT_PERIOD == 1 ? key(random.nextInt(count())) : OrderFeed.keyAt(position);
        Integer index = indexOfKey.get(key);
        if (index != null) {
            sent.set(index, number);
        }
        return "{\"o_orderkey\":" + key + ",\"o_shippriority\":" + number + ",\"o_clerk\":\"" + key + ":" + number
                + "\"}";
    }

    /** Looks one watched order up, and returns what is wrong with it. */
    Optional<String> check(Peer silt, int index, boolean caughtUp) throws IOException {
        long least = caughtUp ? sent.get(index) : seen.get(index);
        Answer answer = silt.query("SELECT o_shippriority, o_clerk, %s FROM orders WHERE o_orderkey = %d"
                .formatted(FIXED_COLUMNS, key(index)));
        if (answer.rows().size() != 1) {
            return Optional.of(
                    "order %d has %d rows".formatted(key(index), answer.rows().size()));
        }
        List<@Nullable Object> row = answer.rows().getFirst();
        long found = answer.number();
        seen.accumulateAndGet(index, found, Math::max);
        if (found < least || found > sent.get(index) || (found > 0 && !(key(index) + ":" + found).equals(row.get(1)))) {
            return Optional.of(
                    "%s should have a number from %d to %d in both columns".formatted(row, least, sent.get(index)));
        }
        return new Answer(List.of(row.subList(2, row.size())))
                .differenceFrom(new Answer(List.of(original.rows().get(index))));
    }

    /** Once every event is visible, returns what is wrong with the table. */
    Optional<String> checkEnd(Peer silt) throws IOException {
        long rows = silt.query("SELECT count(*) FROM orders").number();
        if (rows != orders + inserted.cardinality()) {
            return Optional.of("there are %d orders, not %d".formatted(rows, orders + inserted.cardinality()));
        }
        Optional<String> problem = Optional.empty();
        for (int index = 0; index < count() && problem.isEmpty(); index++) {
            problem = check(silt, index, true);
        }
        return problem;
    }

    private long key(int index) {
        return ((Number) requireNonNull(original.rows().get(index).getFirst())).longValue();
    }
}

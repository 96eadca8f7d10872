package dev.silt.bench.streams;

import dev.silt.sql.Session;
import dev.silt.sql.spi.CollectedRows;
import java.util.List;
import java.util.Random;

/** TPC-H's Q6 (fast) or Q1 (slow), over a share of the order keys. Their first two columns are unmoved by ingest. */
record RangeScan(boolean slow, int percent, long firstKey, long lastKey) {
    static final List<Integer> PERCENTS = List.of(1, 10, 50, 100);

    private static final String FAST = """
            SELECT count(*), sum(l_quantity), sum(l_extendedprice * l_discount) FROM lineitem
            WHERE l_orderkey BETWEEN $1 AND $2 AND l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
              AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24""";
    private static final String SLOW = """
            SELECT count(*), sum(l_quantity), sum(l_extendedprice), sum(l_extendedprice * (1 - l_discount)),
              sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)), avg(l_quantity), avg(l_extendedprice),
              avg(l_discount), l_returnflag, l_linestatus FROM lineitem
            WHERE l_orderkey BETWEEN $1 AND $2 AND l_shipdate <= DATE '1998-09-02'
            GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus""";

    static RangeScan random(Random random, long keys) {
        return of(random.nextBoolean(), PERCENTS.get(random.nextInt(PERCENTS.size())), random, keys);
    }

    static RangeScan of(boolean slow, int percent, Random random, long keys) {
        long span = keys * percent / 100;
        long first = random.nextLong(keys - span + 1);
        return new RangeScan(slow, percent, first, first + span);
    }

    /** Scans of one kind cost the same when they run alone. */
    String kind() {
        return (slow ? "slow-" : "fast-") + percent;
    }

    /** Returns the part of the answer that ingest leaves alone. */
    List<String> run(Session session) {
        CollectedRows rows = new CollectedRows();
        session.execute(slow ? SLOW : FAST, List.of(firstKey, lastKey), null, rows);
        return rows.asText().stream().map(row -> row.get(0) + " " + row.get(1)).toList();
    }
}

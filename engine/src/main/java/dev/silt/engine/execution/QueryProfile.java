package dev.silt.engine.execution;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.PlanText;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.scan.TableScan;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/**
 * What a run of a plan did. A node's time is its own, summed over the workers. Columns are made when first read, so
 * the time to decode or compute one counts for the node that reads it.
 */
public final class QueryProfile {
    private static final double NANOS_PER_MILLI = 1e6;

    private static final class Counters {
        final LongAdder rows = new LongAdder();
        final LongAdder nanos = new LongAdder();
        long blocksRead;
        long blocksSkipped;
        long spilledBytes;
        int mergedRanges;
    }

    private final PlanNode plan;
    private final QueryContext query;
    private final boolean detailed;

    @SuppressWarnings("IdentityHashMapUsage") // Equal nodes in two places of a plan have figures of their own.
    private final Map<PlanNode, Counters> nodes = new IdentityHashMap<>();

    /** For each worker, since when its time has not been charged. */
    private final long[] marks;

    private Counters running = new Counters();
    private long rowsScanned;
    private long blocksSkipped;
    private long spilledBytes;

    QueryProfile(PlanNode plan, QueryContext query, boolean detailed) {
        this.plan = plan;
        this.query = query;
        this.detailed = detailed;
        marks = new long[query.workers()];
    }

    /** The live rows of the blocks that scans did not skip. */
    public long rowsScanned() {
        return rowsScanned;
    }

    public long blocksSkipped() {
        return blocksSkipped;
    }

    public long spilledBytes() {
        return spilledBytes;
    }

    public long peakMemoryBytes() {
        return query.peakBytes();
    }

    /** The lines of EXPLAIN ANALYZE, if profiling was on, and otherwise those of EXPLAIN. */
    public List<String> explain() {
        return detailed ? PlanText.explain(plan, this::describe) : PlanText.explain(plan);
    }

    private String describe(PlanNode node) {
        Counters counters = nodes.get(node);
        if (counters == null) {
            return " (not run)";
        }
        String blocks = node instanceof ScanNode
                ? ", blocks read: " + counters.blocksRead + ", blocks skipped: " + counters.blocksSkipped
                : "";
        String spilled = counters.spilledBytes > 0 ? ", spilled: " + counters.spilledBytes + " bytes" : "";
        String merged = counters.mergedRanges > 0 ? ", merged in " + counters.mergedRanges + " key ranges" : "";
        return String.format(
                Locale.ROOT,
                " (rows: %d, time: %.3f ms%s)",
                counters.rows.sum(),
                (double) counters.nanos.sum() / NANOS_PER_MILLI,
                blocks + merged + spilled);
    }

    /** Counts for the node whose own code is running. */
    void addSpilled(long bytes) {
        spilledBytes += bytes;
        running.spilledBytes += bytes;
    }

    void addMergedRange(PlanNode join) {
        Counters counters = nodes.get(join);
        if (counters != null) {
            counters.mergedRanges++;
        }
    }

    void addScan(ScanNode node, TableScan scan, long summarisedRows) {
        rowsScanned += scan.rowsScanned();
        blocksSkipped += scan.blocksSkipped();
        Counters counters = nodes.get(node);
        if (counters != null) {
            counters.rows.add(summarisedRows);
            counters.blocksRead += scan.blocksRead();
            counters.blocksSkipped += scan.blocksSkipped();
        }
    }

    /** Has the producer fill the sink with a node's rows, watching them if profiling is on. */
    void measure(PlanNode node, Sink sink, Consumer<Sink> producer) {
        if (!detailed) {
            producer.accept(sink);
            return;
        }
        Counters consumer = running;
        Counters own = nodes.computeIfAbsent(node, _ -> new Counters());
        charge(0, consumer);
        running = own;
        try {
            producer.accept(worker -> {
                if (worker.index() > 0) {
                    marks[worker.index()] = System.nanoTime();
                }
                return new Meter(worker.index(), own, consumer, sink.open(worker));
            });
        } finally {
            charge(0, own);
            running = consumer;
        }
    }

    private void charge(int worker, Counters counters) {
        long now = System.nanoTime();
        counters.nanos.add(now - marks[worker]);
        marks[worker] = now;
    }

    private final class Meter implements Operator {
        private final int worker;
        private final Counters producer;
        private final Counters consumer;
        private final Operator next;

        Meter(int worker, Counters producer, Counters consumer, Operator next) {
            this.worker = worker;
            this.producer = producer;
            this.consumer = consumer;
            this.next = next;
        }

        @Override
        public void beginMorsel(int morsel) {
            charge(worker, producer);
            next.beginMorsel(morsel);
            charge(worker, consumer);
        }

        @Override
        public void push(Chunk chunk) {
            producer.rows.add(chunk.selection().count());
            charge(worker, producer);
            next.push(chunk);
            charge(worker, consumer);
        }

        @Override
        public void finish() {
            charge(worker, producer);
            next.finish();
            charge(worker, consumer);
        }
    }
}

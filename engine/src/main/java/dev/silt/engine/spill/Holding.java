package dev.silt.engine.spill;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Worker;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A sink that collects an operator's input while the operator would fit, and sends the rest to disk. */
final class Holding implements Sink, AutoCloseable {
    private final Spills spills;
    private final RowShape shape;
    private final Footprint footprint;
    private final Supplier<Partitioner> partitioner;
    private final QueryContext scope;
    private final RowCollector collector;
    private final AtomicLong rows = new AtomicLong();
    private volatile @Nullable SpoolWriter overflow;

    Holding(Spills spills, RowShape shape, Footprint footprint, Supplier<Partitioner> partitioner) {
        this.spills = spills;
        this.shape = shape;
        this.footprint = footprint;
        this.partitioner = partitioner;
        scope = spills.query().scope();
        collector = new RowCollector(scope, shape.types(), shape.columns());
    }

    @Override
    public Operator open(Worker worker) {
        return new Relay(collector.open(worker)) {
            @Override
            public void push(Chunk chunk) {
                SpoolWriter writer = overflow;
                if (writer != null) {
                    writer.open(worker).push(chunk);
                    return;
                }
                long count = rows.addAndGet(chunk.selection().count());
                emit(chunk);
                if (!spills.fits(scope, footprint, scope.memory().usedBytes(), count)) {
                    startOverflow();
                }
            }
        };
    }

    boolean overflowed() {
        return overflow != null;
    }

    /** Where the collected rows are accounted, and the operator's work on them was claimed. */
    QueryContext scope() {
        return scope;
    }

    RowCollector collector() {
        return collector;
    }

    /** After an overflow, moves the collected rows to the others and frees their memory. */
    Spools toDisk() {
        try (SpoolWriter writer = requireNonNull(overflow);
                QueryContext _ = scope) {
            StoredRows collected = collector.finish(false);
            scope.memory().settle();
            collected.emit(scope, null, 0, collected.count(), writer);
            return writer.finish();
        }
    }

    @Override
    public void close() {
        scope.close();
        SpoolWriter writer = overflow;
        if (writer != null) {
            writer.close();
        }
    }

    private synchronized void startOverflow() {
        if (overflow == null) {
            overflow = new SpoolWriter(spills, shape, partitioner.get());
        }
    }
}

package dev.silt.engine.spill;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.PlanNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What one query's operators need to spill. Closing it deletes whatever files they still have. */
public final class Spills implements AutoCloseable {
    /** So few rows are held whatever the budget says: splitting them would take more memory than it frees. */
    private static final int FEW_ROWS = 64;

    private static final int MIN_PARTS = 4;
    private static final int MAX_PARTS = 32;
    private static final long BUFFER_BYTES_PER_PART = 32 << 10;

    private final QueryContext query;
    private final @Nullable SpillArea area;
    private final LongConsumer spilledBytes;
    private final List<SpillFile> files = new ArrayList<>();
    private final List<PlanNode> overflowed = new ArrayList<>();
    private volatile int reorderings;

    /** Without an area nothing spills. The listener hears of each file, on the query's thread, once it is written. */
    public Spills(QueryContext query, @Nullable SpillArea area, LongConsumer spilledBytes) {
        this.query = query;
        this.area = area;
        this.spilledBytes = spilledBytes;
    }

    QueryContext query() {
        return query;
    }

    boolean isPossible() {
        return area != null;
    }

    /** Claims this much in all for a scope's operator. If that is refused, it must spill. */
    boolean fits(QueryContext scope, long bytes) {
        return area == null || (bytes <= area.operatorBytes() && scope.memory().tryClaim(bytes));
    }

    boolean fits(QueryContext scope, Footprint footprint, long bytes, long rows) {
        return rows <= FEW_ROWS || fits(scope, footprint.of(bytes, rows));
    }

    boolean fits(QueryContext scope, Footprint footprint, Spool rows) {
        return fits(scope, footprint, rows.memoryBytes(), rows.rows());
    }

    /** What one writer's unfinished frames may take. */
    long bufferBytes() {
        return Math.min(query.budgetBytes() / 64, requireNonNull(area).operatorBytes());
    }

    /** Into how many parts to split an input: a power of two. */
    int fanOut() {
        return Integer.highestOneBit(Math.clamp(bufferBytes() / BUFFER_BYTES_PER_PART, MIN_PARTS, MAX_PARTS));
    }

    Partitioner byHash(List<Integer> keys, int depth) {
        return new HashPartitioner(keys, fanOut(), depth);
    }

    synchronized SpillFile newFile() {
        SpillFile file = new SpillFile(requireNonNull(area));
        files.add(file);
        return file;
    }

    void report(long bytes) {
        spilledBytes.accept(bytes);
    }

    /** How many joins have spilled so far. Their rows no longer come in the order of their probe side. */
    int reorderings() {
        return reorderings;
    }

    synchronized void noteReordering() {
        reorderings++;
    }

    void noteOverflow(PlanNode node) {
        overflowed.add(node);
    }

    @SuppressWarnings("ReferenceEquality") // Comparing whole subplans is slow, and equal ones may get other filters.
    boolean hasOverflowed(PlanNode node) {
        return !overflowed.isEmpty() && overflowed.stream().anyMatch(known -> known == node);
    }

    @Override
    public synchronized void close() {
        files.forEach(SpillFile::close);
    }
}

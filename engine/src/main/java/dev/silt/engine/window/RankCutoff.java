package dev.silt.engine.window;

import dev.silt.engine.hash.GroupTable;
import dev.silt.engine.hash.Hashes;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFunction;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * Thins out a window's input when only the first few rows of each partition are wanted. It remembers each partition's
 * best values of the first sort key, and drops a row once that many were strictly better.
 */
public final class RankCutoff extends Relay {
    private static final int MAX_RANK = 128;
    /** With more values than this to remember, it gives up: such partitions are too small for it to drop much. */
    private static final int MAX_WORDS = 1 << 21;

    private final int rank;
    private final SortKey key;
    private final int[] partitionColumns;
    private final ValueVector[] partitionKeys;
    private final GroupTable partitions;
    private final MemoryAccount memory;
    private final int[] groups = new int[Batch.CAPACITY];
    /** For each partition, its least words in rising order. */
    private long[] best = {};

    public RankCutoff(QueryContext query, WindowNode node, long rank, Operator next) {
        super(next);
        this.rank = (int) rank;
        key = node.orderBy().getFirst();
        partitionColumns =
                node.partitionBy().stream().mapToInt(Integer::intValue).toArray();
        partitionKeys = new ValueVector[partitionColumns.length];
        List<DataType> types = node.input().types();
        partitions = new GroupTable(
                query, node.partitionBy().stream().map(types::get).toList());
        memory = query.newAccount();
    }

    /** Whether it applies when only the rows are wanted in which this output column is at most this rank. */
    public static boolean applies(WindowNode node, int column, long rank) {
        List<DataType> types = node.input().types();
        if (column < types.size() || node.orderBy().isEmpty() || rank < 1 || rank > MAX_RANK) {
            return false;
        }
        Layout layout = types.get(node.orderBy().getFirst().column()).layout();
        // Any other function could depend on the rows that are dropped.
        return (layout == Layout.INT64 || layout == Layout.FLOAT64)
                && node.calls().stream()
                        .allMatch(call -> call instanceof WindowCall.Positional positional
                                && (positional.function() == WindowFunction.ROW_NUMBER
                                        || positional.function() == WindowFunction.RANK));
    }

    @Override
    public void push(Chunk chunk) {
        if ((long) partitions.size() * rank <= MAX_WORDS) {
            Selection selection = chunk.selection();
            partitions.assign(
                    chunk.columns(partitionColumns, partitionKeys), selection.rows(), selection.count(), groups);
            makeRoom(partitions.size() * rank);
            narrow(chunk.column(key.column()), selection);
        }
        emit(chunk);
    }

    private void makeRoom(int words) {
        int before = best.length;
        if (words > before) {
            best = Arrays.copyOf(best, Math.max(words, 2 * before));
            Arrays.fill(best, before, best.length, Long.MAX_VALUE);
        }
        memory.resize(8L * best.length + partitions.retainedBytes());
    }

    private void narrow(ValueVector values, Selection selection) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int next = 0;
        for (int i = 0, count = selection.count(); i < count; i++) {
            long word = wordOf(values, rows[i]);
            int first = groups[i] * rank;
            int position = first + rank - 1;
            if (word <= best[position]) {
                for (; position > first && best[position - 1] > word; position--) {
                    best[position] = best[position - 1];
                }
                best[position] = word;
                kept[next++] = rows[i];
            }
        }
        selection.rowsChanged(next);
    }

    /** A NULL ties with the extreme value on its side, which only keeps more rows. */
    private long wordOf(ValueVector values, int row) {
        if (values.isNull(row)) {
            return key.nullsFirst() ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        long word = values instanceof Int64Vector longs
                ? longs.get(row)
                : Hashes.orderedBits(((Float64Vector) values).get(row));
        return key.descending() ? ~word : word;
    }

    @Override
    public void finish() {
        memory.release();
        super.finish();
    }
}

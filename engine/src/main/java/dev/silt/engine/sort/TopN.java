package dev.silt.engine.sort;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.PerWorker;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RuntimeFilter;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.BitSet;
import java.util.List;

/**
 * Keeps the first rows of an order. Each worker gathers candidates, and whenever it has twice as many as are wanted
 * sorts them and keeps the better half, whose last row then turns most later rows away.
 */
public final class TopN implements Sink {
    /** Above this many rows, a full parallel sort does better. */
    public static final int MAX_ROWS = 1 << 17;

    private static final int MIN_CANDIDATES = 256;

    private final QueryContext query;
    private final List<DataType> types;
    private final int[] kept;
    private final List<SortKey> keys;
    private final int wanted;
    private final Threshold threshold;
    private final PerWorker<Candidates> locals;

    /** The kept columns include the keys, of which there is at least one; at least one row is wanted. */
    public TopN(QueryContext query, List<DataType> types, BitSet kept, List<SortKey> keys, int wanted) {
        this.query = query;
        this.types = types;
        this.kept = kept.stream().toArray();
        this.keys = keys;
        this.wanted = wanted;
        threshold = new Threshold(keys.getFirst());
        locals = new PerWorker<>(query, Candidates::new);
    }

    /** A filter on the first key's column. */
    public RuntimeFilter threshold() {
        return threshold;
    }

    @Override
    public Operator open(Worker worker) {
        return locals.get(worker);
    }

    /** Pushes the rows in order, but for the first {@code offset}. */
    public void emit(int offset, Sink sink) {
        Candidates all = new Candidates();
        for (Candidates local : locals.drain()) {
            for (int column : kept) {
                all.columns.get(column).appendRange(local.columns.get(column), 0, local.count);
            }
            all.count += local.count;
            local.memory.release();
        }
        all.keepBest();
        new StoredRows(types, all.columns, all.count, all.memory)
                .emit(query, null, Math.min(offset, all.count), all.count, sink);
        all.memory.release();
    }

    private List<ValueVector> newColumns() {
        return types.stream().map(type -> ValueVector.create(type.layout(), 0)).toList();
    }

    private final class Candidates implements Operator {
        private final MemoryAccount memory = query.newAccount();
        private List<ValueVector> columns = newColumns();
        private int count;
        private boolean full;

        @Override
        public void push(Chunk chunk) {
            Selection selection = chunk.selection();
            threshold.narrow(chunk.column(keys.getFirst().column()), selection);
            if (full && !selection.isEmpty()) {
                keepThoseBeforeLast(chunk, selection);
            }
            if (selection.isEmpty()) {
                return;
            }
            for (int column : kept) {
                columns.get(column).appendRows(chunk.column(column), selection.rows(), 0, selection.count());
            }
            count += selection.count();
            if (count >= Math.max(2 * wanted, MIN_CANDIDATES)) {
                keepBest();
                full = true;
                threshold.tighten(columns.get(keys.getFirst().column()), wanted - 1);
            }
            account();
        }

        private void keepThoseBeforeLast(Chunk chunk, Selection selection) {
            int[] rows = selection.rows();
            int[] survivors = selection.rowBuffer();
            ValueVector[] values = new ValueVector[keys.size()];
            for (int key = 0; key < values.length; key++) {
                values[key] = chunk.column(keys.get(key).column());
            }
            int next = 0;
            for (int i = 0; i < selection.count(); i++) {
                int order = 0;
                for (int key = 0; order == 0 && key < values.length; key++) {
                    SortKey sortKey = keys.get(key);
                    order = RowOrder.compare(sortKey, values[key], rows[i], columns.get(sortKey.column()), wanted - 1);
                }
                if (order < 0) {
                    survivors[next++] = rows[i];
                }
            }
            selection.rowsChanged(next);
        }

        private void keepBest() {
            int[] order = RowSorter.identity(count);
            RowSorter.sort(query, columns, keys, order);
            count = Math.min(count, wanted);
            List<ValueVector> best = newColumns();
            for (int column : kept) {
                best.get(column).appendRows(columns.get(column), order, 0, count);
            }
            columns = best;
        }

        private void account() {
            long bytes = 0;
            for (int column : kept) {
                bytes += columns.get(column).retainedBytes();
            }
            memory.resize(bytes);
        }
    }
}

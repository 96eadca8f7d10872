package dev.silt.engine.window;

import dev.silt.engine.pipeline.Gather;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs a {@link WindowNode}: sorts the rows, and deals them out to the workers in morsels of whole partitions. */
public final class Windows {
    private final QueryContext query;
    private final WindowNode node;
    private final StoredRows input;
    private final int[] order;

    public Windows(QueryContext query, WindowNode node, StoredRows input) {
        this.query = query;
        this.node = node;
        this.input = input;
        List<SortKey> keys = new ArrayList<>();
        node.partitionBy().forEach(column -> keys.add(SortKey.ascending(column)));
        keys.addAll(node.orderBy());
        order = RowSorter.sortInParallel(query, input.columns(), keys, input.count());
    }

    /** The columns of the input that it takes to give the needed output columns. */
    public static BitSet inputColumns(WindowNode node, BitSet needed) {
        int width = node.input().types().size();
        BitSet columns = needed.get(0, width);
        node.partitionBy().forEach(columns::set);
        node.orderBy().forEach(key -> columns.set(key.column()));
        for (int column = needed.nextSetBit(width); column >= 0; column = needed.nextSetBit(column + 1)) {
            WindowCall call = node.calls().get(column - width);
            switch (call) {
                case WindowCall.Aggregate aggregate ->
                    columns.or(aggregate.call().columns());
                case WindowCall.Positional positional -> positional.arguments().forEach(columns::set);
            }
            for (WindowFrame.Bound bound :
                    List.of(call.frame().start(), call.frame().end())) {
                if (bound.hasOffset()) {
                    columns.set(bound.column());
                }
            }
        }
        return columns;
    }

    public void emit(Sink sink) {
        query.runPipeline(StoredRows.morselsOf(order.length), sink, (worker, output) -> {
            Output chunk = new Output(worker, output);
            return morsel -> chunk.push(boundary(morsel), boundary(morsel + 1));
        });
    }

    /** The first position, from where this morsel would start if all were equal, at which a partition starts. */
    private int boundary(int morsel) {
        int low = Math.min(morsel * StoredRows.MORSEL_ROWS, order.length);
        if (low == 0) {
            return 0;
        }
        int before = order[low - 1];
        int high = order.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (inSamePartition(before, order[middle])) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private boolean inSamePartition(int row, int otherRow) {
        return node.partitionBy().stream().map(input::column).allMatch(key -> key.compare(row, key, otherRow) == 0);
    }

    private static ValueVector compute(Partitions partitions, WindowCall call) {
        return switch (call) {
            case WindowCall.Aggregate aggregate -> new FrameAggregate(partitions, aggregate).compute();
            case WindowCall.Positional positional ->
                switch (positional.function()) {
                    case ROW_NUMBER -> Rankings.rowNumber(partitions);
                    case RANK -> Rankings.rank(partitions, false);
                    case DENSE_RANK -> Rankings.rank(partitions, true);
                    case PERCENT_RANK -> Rankings.share(partitions, false);
                    case CUME_DIST -> Rankings.share(partitions, true);
                    case NTILE ->
                        Rankings.tile(partitions, (Int64Vector)
                                partitions.column(positional.arguments().getFirst()));
                    case LAG -> new OtherRows(partitions, positional).atOffset(-1);
                    case LEAD -> new OtherRows(partitions, positional).atOffset(1);
                    case FIRST_VALUE, NTH_VALUE -> new OtherRows(partitions, positional).inFrame(false);
                    case LAST_VALUE -> new OtherRows(partitions, positional).inFrame(true);
                };
        };
    }

    private final class Output extends LazyChunk {
        private final Worker worker;
        private final Operator next;
        private final @Nullable ValueVector[] results =
                new ValueVector[node.calls().size()];
        private final Selection all = new Selection();
        private final int[] inputRows = new int[Batch.CAPACITY];
        private final int[] resultRows = new int[Batch.CAPACITY];
        private @Nullable Partitions partitions;

        Output(Worker worker, Operator next) {
            super(node.types());
            this.worker = worker;
            this.next = next;
        }

        void push(int from, int to) {
            if (from == to) {
                return;
            }
            Partitions current = new Partitions(query, node, input, order, from, to);
            partitions = current;
            Arrays.fill(results, null);
            for (int start = from; start < to; start += Batch.CAPACITY) {
                worker.check();
                int count = Math.min(to - start, Batch.CAPACITY);
                System.arraycopy(order, start, inputRows, 0, count);
                for (int i = 0; i < count; i++) {
                    resultRows[i] = start - from + i;
                }
                all.selectAll(count);
                begin(all);
                next.push(this);
            }
            current.memory.release();
        }

        @Override
        protected ValueVector load(int index) {
            int call = index - input.types().size();
            if (call < 0) {
                return Gather.selected(input.column(index), inputRows, all, buffer(index));
            }
            ValueVector result = results[call];
            if (result == null) {
                result =
                        compute(Objects.requireNonNull(partitions), node.calls().get(call));
                results[call] = result;
            }
            return Gather.selected(result, resultRows, all, buffer(index));
        }
    }
}

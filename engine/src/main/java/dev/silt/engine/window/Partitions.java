package dev.silt.engine.window;

import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Some whole partitions in the window's order, with their rows numbered from 0: one worker's task. */
final class Partitions {
    /** The runs, the frames and a result. */
    private static final long WORKING_BYTES_PER_ROW = 40;

    final QueryContext query;
    final List<SortKey> orderBy;
    final MemoryAccount memory;
    final int rows;
    private final WindowNode node;
    private final StoredRows input;
    private final int[] order;
    private final @Nullable ValueVector[] sorted;
    private @Nullable Runs partitions;
    private @Nullable Runs peers;

    Partitions(QueryContext query, WindowNode node, StoredRows input, int[] wholeOrder, int from, int to) {
        this.query = query;
        this.node = node;
        this.input = input;
        orderBy = node.orderBy();
        rows = to - from;
        memory = query.newAccount();
        memory.resize(WORKING_BYTES_PER_ROW * rows);
        order = Arrays.copyOfRange(wholeOrder, from, to);
        sorted = new ValueVector[input.types().size()];
    }

    List<DataType> types() {
        return input.types();
    }

    ValueVector column(int index) {
        ValueVector column = sorted[index];
        if (column == null) {
            column = ValueVector.create(types().get(index).layout(), rows);
            column.gather(input.column(index), order, rows);
            memory.add(column.retainedBytes());
            sorted[index] = column;
        }
        return column;
    }

    Runs partitions() {
        if (partitions == null) {
            partitions = runsOf(node.partitionBy().stream());
        }
        return partitions;
    }

    Runs peers() {
        if (peers == null) {
            peers = runsOf(
                    Stream.concat(node.partitionBy().stream(), orderBy.stream().map(SortKey::column)));
        }
        return peers;
    }

    private Runs runsOf(Stream<Integer> keys) {
        return new Runs(keys.map(this::column).toList(), rows);
    }
}

package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.PerWorker;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The aggregation of one grouping set. Each worker groups its own rows, and the tables are merged at the end. For
 * DISTINCT, a nested grouping finds the distinct values and feeds them back in.
 */
final class Grouping implements Sink {
    private final GroupShape shape;
    private final int orderedKey;
    private final Sink output;
    private final PerWorker<Groups> locals;
    private final List<Grouping> nested = new ArrayList<>();

    /** The ordered column is one of the input, by which its morsels are ordered, or -1. */
    Grouping(GroupShape shape, int orderedColumn, Sink output) {
        this.shape = shape;
        this.output = output;
        orderedKey = shape.feeds.size() == 1 ? shape.keys.indexOf(orderedColumn) : -1;
        locals = new PerWorker<>(shape.query, () -> new Groups(shape, false));
        for (int feed = 1; feed < shape.feeds.size(); feed++) {
            List<Integer> keys = Stream.concat(shape.keys.stream(), shape.distinctColumns.get(feed).stream())
                    .distinct()
                    .toList();
            GroupShape distinct = new GroupShape(shape.query, shape.inputTypes, keys, List.of());
            nested.add(new Grouping(distinct, orderedColumn, feedFrom(keys, feed)));
        }
    }

    private Sink feedFrom(List<Integer> keys, int feed) {
        return worker -> {
            Groups groups = locals.get(worker);
            return chunk -> groups.add(feed, new AtInputPositions(chunk, keys));
        };
    }

    @Override
    public Operator open(Worker worker) {
        Groups groups = locals.get(worker);
        if (orderedKey >= 0) {
            return new OrderedGrouper(shape, orderedKey, groups, output.open(worker));
        }
        List<Operator> branches = new ArrayList<>();
        if (nested.isEmpty() || !shape.feeds.getFirst().isEmpty()) {
            branches.add(chunk -> groups.add(0, chunk));
        }
        nested.forEach(grouping -> branches.add(grouping.open(worker)));
        return Branches.of(branches);
    }

    void add(Worker worker, Summary summary) {
        locals.get(worker).add(summary);
    }

    /** Takes the output of a grouping on these keys, which include ours, in place of the rows. */
    Operator openForGroups(Worker worker, List<Integer> finerKeys) {
        Groups groups = locals.get(worker);
        return chunk -> groups.absorb((GroupChunk) chunk, finerKeys);
    }

    void finish() {
        nested.forEach(Grouping::finish);
        new GroupMerge(shape, locals.drain()).emit(output);
    }

    /** The keys of a nested grouping, where they were in the input. */
    private record AtInputPositions(Chunk groups, List<Integer> keys) implements Chunk {
        @Override
        public Selection selection() {
            return groups.selection();
        }

        @Override
        public ValueVector column(int index) {
            return groups.column(keys.indexOf(index));
        }
    }
}

package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** Runs an {@link AggregateNode}: a sink for its input, which feeds one grouping for each grouping set. */
public final class Aggregation implements Sink {
    public static final int UNORDERED = -1;

    /** Rolling up happens too late to spill, so it is kept to groups that are expected to be few. */
    private static final int MAX_ROLLED_UP_GROUPS = 1 << 17;

    private final AggregateNode node;
    private final List<DataType> outputTypes;
    private final List<AggregateCall> calls = new ArrayList<>();
    private final List<Grouping> groupings = new ArrayList<>();
    /** The groupings that are merged from the groups of the finest one, and never see the rows. */
    private final List<Grouping> rolledUp = new ArrayList<>();

    /**
     * Prepares the calls whose output columns are needed.
     *
     * @param orderedColumn an INT64 column of the input in which no morsel has a smaller value than an earlier morsel
     *     has, or {@link #UNORDERED}. With one, rows may reach the output before {@link #finish}.
     */
    public Aggregation(QueryContext query, AggregateNode node, BitSet needed, int orderedColumn, Sink output) {
        this.node = node;
        outputTypes = node.types();
        calls.addAll(neededCalls(node, needed));
        List<DataType> inputTypes = node.input().types();
        int ordered = node.groupingSets().size() == 1 ? orderedColumn : UNORDERED;
        List<List<Integer>> sets = new ArrayList<>(node.groupingSets());
        List<Integer> finest =
                sets.stream().max(Comparator.comparingInt(List::size)).orElseThrow();
        GroupShape finestShape = new GroupShape(query, inputTypes, finest, calls);
        boolean rollsUp = query.uses(Technique.ROLLED_UP_GROUPING_SETS)
                && node.estimatedRows() <= MAX_ROLLED_UP_GROUPS
                && sets.stream().allMatch(finest::containsAll)
                && finestShape.feeds.size() == 1
                && !finestShape.keepsRows();
        sets.remove(finest);
        for (List<Integer> set : sets) {
            Sink arranged = worker -> new Arranger(set, output.open(worker));
            (rollsUp ? rolledUp : groupings)
                    .add(new Grouping(new GroupShape(query, inputTypes, set, calls), ordered, arranged));
        }
        groupings.addFirst(new Grouping(finestShape, ordered, worker -> {
            List<Operator> branches = new ArrayList<>();
            rolledUp.forEach(coarser -> branches.add(coarser.openForGroups(worker, finest)));
            branches.add(new Arranger(finest, output.open(worker)));
            return Branches.of(branches);
        }));
    }

    public static List<AggregateCall> neededCalls(AggregateNode node, BitSet needed) {
        int keyCount = node.keys().size();
        return needed.stream()
                .filter(column -> column >= keyCount)
                .mapToObj(column -> node.calls().get(column - keyCount))
                .filter(call -> call.function() != AggregateFunction.GROUPING)
                .distinct()
                .toList();
    }

    /** The columns whose combinations a call takes once each, or none if it takes every row. */
    public static List<Integer> distinctColumnsOf(AggregateCall call) {
        return GroupShape.distinctColumnsOf(call);
    }

    /** The columns of the input that it reads. */
    public BitSet inputColumns() {
        BitSet columns = new BitSet();
        node.keys().forEach(columns::set);
        calls.forEach(call -> columns.or(call.columns()));
        return columns;
    }

    /** Whether {@link #add} can stand in for the rows. */
    public boolean takesSummaries() {
        List<DataType> inputTypes = node.input().types();
        return node.keys().isEmpty() && calls.stream().allMatch(call -> Summary.answers(call, inputTypes));
    }

    public void add(Worker worker, Summary summary) {
        groupings.forEach(grouping -> grouping.add(worker, summary));
    }

    @Override
    public Operator open(Worker worker) {
        return Branches.of(
                groupings.stream().map(grouping -> grouping.open(worker)).toList());
    }

    /** Pushes the remaining groups to the output. */
    public void finish() {
        groupings.forEach(Grouping::finish);
        rolledUp.forEach(Grouping::finish);
    }

    /** Puts one grouping set's columns where the node has them. */
    private final class Arranger extends Relay {
        private final List<Integer> set;
        private final Arranged arranged = new Arranged();
        private Chunk groups = arranged;

        Arranger(List<Integer> set, Operator next) {
            super(next);
            this.set = set;
        }

        @Override
        public void push(Chunk chunk) {
            groups = chunk;
            arranged.begin(chunk.selection());
            emit(arranged);
        }

        private final class Arranged extends LazyChunk {
            Arranged() {
                super(outputTypes);
            }

            @Override
            protected ValueVector load(int index) {
                if (index < node.keys().size()) {
                    int key = set.indexOf(node.keys().get(index));
                    return key < 0 ? nulls(index) : groups.column(key);
                }
                AggregateCall call = node.calls().get(index - node.keys().size());
                if (call.function() != AggregateFunction.GROUPING) {
                    return groups.column(set.size() + calls.indexOf(call));
                }
                long bits = 0;
                for (int argument : call.arguments()) {
                    bits = bits << 1 | (set.contains(argument) ? 0 : 1);
                }
                ValueVector column = buffer(index);
                column.fill(
                        Values.single(DataType.INTEGER, bits), 0, selection().size());
                return column;
            }
        }
    }
}

package dev.silt.checkpointer;

import dev.silt.engine.database.Maintenance.Run;
import dev.silt.engine.table.Segment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Chooses the segments of one round: few, so that the table's read layer is frozen only briefly. */
final class RunPlanner {
    private static final int SEGMENTS_PER_ROUND = 2;

    private final int targetRows;

    RunPlanner(int targetRows) {
        this.targetRows = targetRows;
    }

    /** Of the segments that are due, those that free most memory per row written, each with its small neighbours. */
    List<Run> plan(List<Segment> segments, Predicate<Segment> isDue) {
        int[] chosen = IntStream.range(0, segments.size())
                .filter(index -> !segments.get(index).slice().isEmpty() && isDue.test(segments.get(index)))
                .boxed()
                .sorted(Comparator.comparingDouble(index -> -payoff(segments.get(index))))
                .limit(SEGMENTS_PER_ROUND)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        List<Run> runs = new ArrayList<>();
        for (int index : chosen) {
            int floor = runs.isEmpty() ? 0 : runs.getLast().to();
            if (index >= floor) {
                runs.add(widen(segments, index, floor));
            }
        }
        return runs;
    }

    /** Takes in neighbours while one side is less than half full and together they still make one group. */
    private Run widen(List<Segment> segments, int index, int floor) {
        int from = index;
        int to = index + 1;
        long rows = segments.get(index).rowCount();
        while (rows > 0) {
            if (from > floor && shouldMerge(rows, segments.get(from - 1))) {
                rows += segments.get(--from).rowCount();
            } else if (to < segments.size() && shouldMerge(rows, segments.get(to))) {
                rows += segments.get(to++).rowCount();
            } else {
                break;
            }
        }
        return new Run(from, to);
    }

    private boolean shouldMerge(long rows, Segment neighbour) {
        return Math.min(rows, neighbour.rowCount()) < targetRows / 2
                && rows + neighbour.rowCount() < targetRows * 3L / 2;
    }

    private static double payoff(Segment segment) {
        return segment.slice().retainedBytes() / (segment.rowCount() + 1.0);
    }
}

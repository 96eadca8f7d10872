package dev.silt.engine.spill;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Notes which groups an ordered aggregation has passed on early, so that a second attempt can leave their rows out. In
 * each morsel they are all the groups whose ordered key lies in one range, and no other morsel has such a key.
 */
final class EmittedRanges {
    private record Range(long least, long greatest) {}

    private final List<Range> ranges = new ArrayList<>();

    /** Watches a column of the groups on their way to an operator. */
    Operator watch(int column, Operator next) {
        return new Relay(next) {
            private long least = Long.MAX_VALUE;
            private long greatest = Long.MIN_VALUE;

            @Override
            public void beginMorsel(int morsel) {
                endRange();
                super.beginMorsel(morsel);
            }

            @Override
            public void push(Chunk chunk) {
                long[] keys = ((Int64Vector) chunk.column(column)).values();
                int[] rows = chunk.selection().rows();
                long low = least;
                long high = greatest;
                for (int i = 0, count = chunk.selection().count(); i < count; i++) {
                    low = Math.min(low, keys[rows[i]]);
                    high = Math.max(high, keys[rows[i]]);
                }
                least = low;
                greatest = high;
                emit(chunk);
            }

            @Override
            public void finish() {
                endRange();
                super.finish();
            }

            private void endRange() {
                if (least <= greatest) {
                    add(new Range(least, greatest));
                }
                least = Long.MAX_VALUE;
                greatest = Long.MIN_VALUE;
            }
        };
    }

    /** The rows whose value in this column lies in none of the ranges. */
    synchronized Rows outside(int column, Rows input) {
        if (ranges.isEmpty()) {
            return input;
        }
        ranges.sort(Comparator.comparingLong(Range::least));
        long[] starts = ranges.stream().mapToLong(Range::least).toArray();
        long[] ends = ranges.stream().mapToLong(Range::greatest).toArray();
        return sink -> input.into(worker -> new Relay(sink.open(worker)) {
            @Override
            public void push(Chunk chunk) {
                Int64Vector keys = (Int64Vector) chunk.column(column);
                Selection selection = chunk.selection();
                int[] rows = selection.rows();
                int next = 0;
                for (int i = 0, count = selection.count(); i < count; i++) {
                    int row = rows[i];
                    int found = Arrays.binarySearch(starts, keys.get(row));
                    int range = found >= 0 ? found : -found - 2;
                    if (keys.isNull(row) || range < 0 || keys.get(row) > ends[range]) {
                        selection.rowBuffer()[next++] = row;
                    }
                }
                selection.rowsChanged(next);
                emit(chunk);
            }
        });
    }

    private synchronized void add(Range range) {
        ranges.add(range);
    }
}

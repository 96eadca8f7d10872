package dev.silt.engine.spill;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.sort.RowOrder;
import dev.silt.engine.sort.RowSorter;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Splits rows into parts that follow each other in a sort order, at sampled keys. The rows that equal a sampled key get
 * a part of their own, which needs no sorting; so every other part is smaller than the whole, whatever the skew.
 */
final class RangePartitioner implements Partitioner {
    private static final int SAMPLES_PER_RANGE = 16;

    private final SortKey[] keys;
    private final int[] keyColumns;
    private final ValueVector[] samples;
    private final int[] splitters;

    RangePartitioner(QueryContext query, Spool rows, List<SortKey> keys, int ranges) {
        this.keys = keys.toArray(SortKey[]::new);
        keyColumns = keys.stream().mapToInt(SortKey::column).toArray();
        samples = keys.stream()
                .map(key -> ValueVector.create(
                        rows.shape().types().get(key.column()).layout(), 0))
                .toArray(ValueVector[]::new);
        int count = ranges * SAMPLES_PER_RANGE;
        sample(query, rows, count);
        int[] order = IntStream.range(0, count).toArray();
        List<SortKey> sampleKeys = IntStream.range(0, keys.size())
                .mapToObj(index -> keys.get(index).on(index))
                .toList();
        RowSorter.sort(query, List.of(samples), sampleKeys, order);
        splitters = IntStream.range(1, ranges)
                .map(range -> order[range * SAMPLES_PER_RANGE])
                .toArray();
    }

    static boolean holdsEqualKeys(int part) {
        return part % 2 == 1;
    }

    @Override
    public int parts() {
        return 2 * splitters.length + 1;
    }

    @Override
    public void route(Chunk chunk, long[] parts) {
        ValueVector[] values = chunk.columns(keyColumns, new ValueVector[keys.length]);
        int[] rows = chunk.selection().rows();
        for (int i = 0, count = chunk.selection().count(); i < count; i++) {
            parts[i] = partOf(values, rows[i]);
        }
    }

    /** Equal rows take the same path, so they meet the same one of several equal splitters. */
    private int partOf(ValueVector[] values, int row) {
        int low = 0;
        int high = splitters.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            int order = 0;
            for (int key = 0; order == 0 && key < keys.length; key++) {
                order = RowOrder.compare(keys[key], values[key], row, samples[key], splitters[middle]);
            }
            if (order == 0) {
                return 2 * middle + 1;
            } else if (order < 0) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return 2 * low;
    }

    private void sample(QueryContext query, Spool rows, int count) {
        long total = rows.rows();
        long[] positions =
                new SplittableRandom(total).longs(count, 0, total).sorted().toArray();
        Spool.Reader reader = rows.reader();
        int next = 0;
        long start = 0;
        for (Frame frame : rows.frames()) {
            long end = start + frame.rows();
            if (next < count && positions[next] < end) {
                query.check();
                Chunk chunk = reader.read(frame, 0, frame.rows());
                for (; next < count && positions[next] < end; next++) {
                    for (int key = 0; key < keys.length; key++) {
                        samples[key].appendFrom(chunk.column(keyColumns[key]), (int) (positions[next] - start));
                    }
                }
            }
            start = end;
        }
    }
}

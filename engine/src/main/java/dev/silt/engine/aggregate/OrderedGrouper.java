package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;

/**
 * Groups morsel by morsel, where one key is the column that the morsels are ordered by. A group whose value there lies
 * strictly between the morsel's least and greatest occurs in no other morsel, so it goes on at once and the table stays
 * small. Only the groups at the two edges wait for the final merge. The order within a morsel does not matter.
 */
final class OrderedGrouper extends Relay {
    private final int orderedKey;
    private final Groups edges;
    private final GroupChunk chunk;
    private final int[] edgeGroups = new int[Batch.CAPACITY];
    private Groups current;

    OrderedGrouper(GroupShape shape, int orderedKey, Groups edges, Operator output) {
        super(output);
        this.orderedKey = orderedKey;
        this.edges = edges;
        chunk = new GroupChunk(shape);
        current = new Groups(shape, true);
    }

    @Override
    public void beginMorsel(int morsel) {
        flush();
        super.beginMorsel(morsel);
    }

    @Override
    public void push(Chunk input) {
        current.add(0, input);
    }

    @Override
    public void finish() {
        flush();
        current.release();
        super.finish();
    }

    private void flush() {
        int size = current.size();
        if (size == 0) {
            return;
        }
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (int from = 0; from < size; from += Batch.CAPACITY) {
            Int64Vector keys =
                    (Int64Vector) chunk.selectRange(current, from, size).column(orderedKey);
            for (int i = 0; i < keys.size(); i++) {
                if (!keys.isNull(i)) {
                    least = Math.min(least, keys.get(i));
                    greatest = Math.max(greatest, keys.get(i));
                }
            }
        }
        for (int from = 0; from < size; from += Batch.CAPACITY) {
            flush(from, least, greatest);
        }
        current = current.cleared();
    }

    private void flush(int from, long least, long greatest) {
        Int64Vector keys =
                (Int64Vector) chunk.selectRange(current, from, current.size()).column(orderedKey);
        int count = keys.size();
        int edgeCount = 0;
        for (int i = 0; i < count; i++) {
            if (keys.isNull(i) || keys.get(i) == least || keys.get(i) == greatest) {
                edgeGroups[edgeCount++] = from + i;
            }
        }
        if (edgeCount > 0) {
            edges.absorb(chunk.selectListed(current, edgeGroups, 0, edgeCount));
            chunk.selectListed(current, others(from, count, edgeCount), 0, count - edgeCount);
        }
        emit(chunk);
    }

    private int[] others(int from, int count, int edgeCount) {
        int[] others = new int[count - edgeCount];
        for (int group = from, edge = 0; group < from + count; group++) {
            if (edge < edgeCount && edgeGroups[edge] == group) {
                edge++;
            } else {
                others[group - from - edge] = group;
            }
        }
        return others;
    }
}

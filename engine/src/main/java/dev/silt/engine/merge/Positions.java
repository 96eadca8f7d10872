package dev.silt.engine.merge;

import dev.silt.engine.vector.Batch;

/** Rising positions in a row group, indexed by vector, so that a scan finds those of any vector at once. */
public final class Positions {
    static final Positions NONE = new Positions(new Ints(0));

    private final int[] positions;
    private final int count;
    private final int[] vectorStarts;

    Positions(Ints rising) {
        positions = rising.values;
        count = rising.count;
        vectorStarts = new int[count == 0 ? 0 : positions[count - 1] / Batch.CAPACITY + 1];
        for (int vector = 1; vector < vectorStarts.length; vector++) {
            vectorStarts[vector] = firstFrom(vectorStarts[vector - 1], vector * Batch.CAPACITY);
        }
    }

    public int count() {
        return count;
    }

    public int get(int index) {
        return positions[index];
    }

    /** How many positions are below {@code row}, which is the first row of a vector. */
    public int before(int row) {
        int vector = row / Batch.CAPACITY;
        return vector < vectorStarts.length ? vectorStarts[vector] : count;
    }

    int[] array() {
        return positions;
    }

    /** These positions and some others, which rise too. */
    Positions union(Ints others) {
        if (others.count == 0 || count == 0) {
            return others.count == 0 ? this : new Positions(others);
        }
        Ints all = new Ints(count + others.count);
        int from = 0;
        for (int i = 0; i < others.count; i++) {
            int to = firstFrom(from, others.values[i]);
            all.addAll(positions, from, to);
            all.add(others.values[i]);
            from = to;
        }
        all.addAll(positions, from, count);
        return new Positions(all);
    }

    /** The first index from {@code start} on whose position is at least {@code row}. */
    private int firstFrom(int start, int row) {
        int stride = 16;
        int index = start;
        while (index + stride < count && positions[index + stride] < row) {
            index += stride;
        }
        while (index < count && positions[index] < row) {
            index++;
        }
        return index;
    }
}

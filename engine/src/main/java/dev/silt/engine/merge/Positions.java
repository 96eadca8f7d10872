package dev.silt.engine.merge;

import dev.silt.engine.vector.Batch;

/** Rising positions in a row group, indexed by vector, so that a scan finds those of any vector at once. */
public final class Positions {
    static final Positions NONE = new Positions(new int[0], 0);

    private final int[] positions;
    private final int count;
    private final int[] vectorStarts;

    Positions(int[] positions, int count) {
        this.positions = positions;
        this.count = count;
        vectorStarts = new int[count == 0 ? 0 : positions[count - 1] / Batch.CAPACITY + 1];
        for (int vector = 0, next = 0; vector < vectorStarts.length; vector++) {
            while (positions[next] < vector * Batch.CAPACITY) {
                next++;
            }
            vectorStarts[vector] = next;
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
}

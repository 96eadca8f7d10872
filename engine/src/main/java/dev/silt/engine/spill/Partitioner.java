package dev.silt.engine.spill;

import dev.silt.engine.pipeline.Chunk;
import java.util.Arrays;

/** Says which part each row belongs to. All workers share it. */
interface Partitioner {
    /** Keeps all rows together. */
    Partitioner NONE = new Partitioner() {
        @Override
        public int parts() {
            return 1;
        }

        @Override
        public void route(Chunk chunk, long[] parts) {
            Arrays.fill(parts, 0, chunk.selection().count(), 0);
        }
    };

    int parts();

    /** Sets {@code parts[i]} for the {@code i}th selected row. */
    void route(Chunk chunk, long[] parts);
}

package dev.silt.engine.spill;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Keeps equal keys together. Each depth splits in a way of its own, and in none that a hash table uses. */
final class HashPartitioner implements Partitioner {
    private final int[] keys;
    private final int parts;
    private final long salt;

    /** The number of parts is a power of two. Without keys there is one. */
    HashPartitioner(List<Integer> keys, int parts, int depth) {
        this.keys = keys.stream().mapToInt(Integer::intValue).toArray();
        this.parts = keys.isEmpty() ? 1 : parts;
        salt = Hashes.mix(depth + 1L);
    }

    @Override
    public int parts() {
        return parts;
    }

    @Override
    public void route(Chunk chunk, long[] targets) {
        Selection selection = chunk.selection();
        int count = selection.count();
        Hashes.ofKeys(chunk.columns(keys, new ValueVector[keys.length]), selection.rows(), count, targets);
        for (int i = 0; i < count; i++) {
            targets[i] = (Hashes.mix(targets[i] ^ salt) >>> Integer.SIZE) & (parts - 1);
        }
    }
}

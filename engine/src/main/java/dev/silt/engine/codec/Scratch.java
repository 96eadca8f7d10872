package dev.silt.engine.codec;

import dev.silt.engine.simd.Compaction;
import dev.silt.engine.vector.Batch;

/** Working memory of one decoding thread, since blocks are shared and hold none. */
final class Scratch {
    private static final ThreadLocal<Scratch> CURRENT = ThreadLocal.withInitial(Scratch::new);

    /** Holds a vector, and the end offset after it. */
    final long[] longs = new long[Batch.CAPACITY + 1];

    final long[] symbols = new long[SymbolTable.CHUNK];
    final long[] keptBytes = new long[SymbolTable.CHUNK / Compaction.GROUP];
    final int[] positions = new int[SymbolTable.CHUNK];

    private Scratch() {}

    static Scratch get() {
        return CURRENT.get();
    }
}

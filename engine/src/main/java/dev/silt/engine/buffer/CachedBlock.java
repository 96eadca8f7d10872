package dev.silt.engine.buffer;

import dev.silt.engine.codec.Block;
import org.jspecify.annotations.Nullable;

/** A block's place in the cache. Its owner says how to read it again after an eviction. */
public abstract class CachedBlock {
    volatile @Nullable Block block;

    public final boolean isCached() {
        return block != null;
    }

    protected abstract Slice slice();

    protected abstract Block read();
}

package dev.silt.engine.buffer;

import dev.silt.engine.codec.Block;
import java.util.ArrayList;
import java.util.List;

/**
 * One column of one row group: what large scans load, and what the cache evicts. All snapshots that have the group
 * have the same slice, so their scans share it. The buffer manager's lock guards its state.
 */
public abstract class Slice {
    final List<Need> needs = new ArrayList<>(0);
    int cachedBlocks;
    long cachedBytes;
    int pins;
    boolean loading;
    // Set without the lock. A lost update costs one needless eviction at most.
    boolean recentlyUsed;

    public abstract List<? extends CachedBlock> blocks();

    /** The size on disk. */
    public abstract long bytes();

    /** Whether all blocks are cached. Without the lock, the answer may be out of date. */
    public final boolean isCached() {
        return cachedBlocks == blocks().size();
    }

    /** The morsels of running scans that have yet to read this slice. */
    public final List<Need> needs() {
        return needs;
    }

    /** Whether it takes a load that has not begun. */
    public final boolean isMissing() {
        return !loading && !isCached();
    }

    /** Reads all blocks at once. */
    protected abstract List<Block> readAll();
}

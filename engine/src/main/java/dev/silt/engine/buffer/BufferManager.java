package dev.silt.engine.buffer;

import dev.silt.engine.codec.Block;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.LinkedHashSet;
import java.util.SequencedSet;

/**
 * Keeps encoded blocks within a byte budget, evicting by the clock algorithm. A hit takes no lock. Blocks are never
 * pinned: one that is evicted while a scan holds it lives on until that scan moves on.
 */
public final class BufferManager {
    private final long budgetBytes;
    private final SequencedSet<CachedBlock> clock = new LinkedHashSet<>();
    private final Counter loads;
    private final Counter evictions;
    private long usedBytes;

    public BufferManager(long budgetBytes, MeterRegistry meters) {
        this.budgetBytes = budgetBytes;
        loads = Counter.builder("silt.cache.loads")
                .description("Blocks read from disk")
                .register(meters);
        evictions = Counter.builder("silt.cache.evictions")
                .description("Blocks dropped to stay within the budget")
                .register(meters);
        Gauge.builder("silt.cache.used", this, BufferManager::usedBytes)
                .baseUnit("bytes")
                .description("Memory that cached blocks take")
                .register(meters);
    }

    public Block get(CachedBlock slot) {
        Block block = slot.block;
        if (block == null) {
            return load(slot);
        }
        if (!slot.recentlyUsed) {
            slot.recentlyUsed = true;
        }
        return block;
    }

    /** Caches a block, evicting others to make room. */
    public synchronized void admit(CachedBlock slot, Block block) {
        long bytes = block.retainedBytes();
        if (bytes > budgetBytes || slot.block != null) {
            return;
        }
        // Readers may keep setting the flags, so each block gets its second chance once.
        int secondChances = clock.size();
        while (usedBytes + bytes > budgetBytes) {
            CachedBlock oldest = clock.getFirst();
            if (oldest.recentlyUsed && secondChances-- > 0) {
                oldest.recentlyUsed = false;
                clock.addLast(oldest);
            } else {
                discard(oldest);
                evictions.increment();
            }
        }
        slot.block = block;
        slot.chargedBytes = bytes;
        usedBytes += bytes;
        clock.addLast(slot);
    }

    public synchronized void discard(CachedBlock slot) {
        if (clock.remove(slot)) {
            usedBytes -= slot.chargedBytes;
            slot.block = null;
        }
    }

    public synchronized long usedBytes() {
        return usedBytes;
    }

    private Block load(CachedBlock slot) {
        // Scans that miss together share one read.
        synchronized (slot) {
            Block block = slot.block;
            if (block == null) {
                block = slot.read();
                loads.increment();
                admit(slot, block);
            }
            return block;
        }
    }
}

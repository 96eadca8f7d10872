package dev.silt.engine.buffer;

import dev.silt.engine.codec.Block;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;

/**
 * Keeps encoded blocks within a byte budget. A hit takes no lock. Slices that no scheduled scan needs are evicted
 * first, by the clock algorithm, and then those that the policy values least. Eviction is always safe: a block that a
 * reader holds lives on until that reader moves on.
 */
public final class BufferManager {
    private record Candidate(Slice slice, double worth) {}

    private final long budgetBytes;
    private final ScanPolicy policy;
    private final SequencedSet<Slice> clock = new LinkedHashSet<>();
    private final Counter readBytes;
    private final Counter evictedBytes;
    private long usedBytes;

    public BufferManager(long budgetBytes, ScanPolicy policy, MeterRegistry meters) {
        this.budgetBytes = budgetBytes;
        this.policy = policy;
        readBytes = Counter.builder("silt.cache.loaded")
                .baseUnit("bytes")
                .description("Blocks read from disk")
                .register(meters);
        evictedBytes = Counter.builder("silt.cache.evicted")
                .baseUnit("bytes")
                .description("Blocks dropped to stay within the budget")
                .register(meters);
        Gauge.builder("silt.cache.used", this, BufferManager::usedBytes)
                .baseUnit("bytes")
                .description("Memory that cached blocks take")
                .register(meters);
    }

    /** A block, read on this thread if it is not cached: small queries never queue behind large ones. */
    public Block get(CachedBlock slot) {
        Block block = slot.block;
        if (block == null) {
            return load(slot);
        }
        Slice slice = slot.slice();
        if (!slice.recentlyUsed) {
            slice.recentlyUsed = true;
        }
        return block;
    }

    /** Caches a block if room can be made for it. */
    public synchronized void admit(CachedBlock slot, Block block) {
        Slice slice = slot.slice();
        slice.pins++;
        if (slot.block == null && makeRoom(block.retainedBytes())) {
            slot.block = block;
            slice.cachedBytes += block.retainedBytes();
            usedBytes += block.retainedBytes();
            clock.addLast(slice);
            if (++slice.cachedBlocks == slice.blocks().size() && !slice.needs.isEmpty()) {
                slice.needs.forEach(need -> need.countUncached(-1));
                notifyAll();
            }
        }
        slice.pins--;
    }

    public synchronized void discard(Slice slice) {
        if (clock.remove(slice)) {
            if (slice.isCached()) {
                slice.needs.forEach(need -> need.countUncached(1));
                notifyAll();
            }
            for (CachedBlock slot : slice.blocks()) {
                slot.block = null;
            }
            usedBytes -= slice.cachedBytes;
            slice.cachedBytes = 0;
            slice.cachedBlocks = 0;
        }
    }

    public synchronized long usedBytes() {
        return usedBytes;
    }

    public synchronized long freeBytes() {
        return budgetBytes - usedBytes;
    }

    long budgetBytes() {
        return budgetBytes;
    }

    ScanPolicy policy() {
        return policy;
    }

    /** Under the lock: sets bytes aside for a load, if room can be made. */
    boolean reserve(long bytes) {
        boolean fits = makeRoom(bytes);
        usedBytes += fits ? bytes : 0;
        return fits;
    }

    /** Under the lock. */
    void unreserve(long bytes) {
        usedBytes -= bytes;
    }

    void countRead(Block block) {
        readBytes.increment((double) block.retainedBytes());
    }

    private boolean makeRoom(long bytes) {
        if (bytes > budgetBytes) {
            return false;
        }
        List<Candidate> needed = new ArrayList<>();
        // The first lap takes away second chances, so the second finds every slice that can go.
        for (int lap = 0; lap < 2; lap++) {
            for (int steps = clock.size(); steps > 0 && usedBytes + bytes > budgetBytes; steps--) {
                Slice slice = clock.getFirst();
                double worth = lap == 0 && slice.recentlyUsed ? ScanPolicy.EXEMPT : worth(slice);
                slice.recentlyUsed = false;
                if (worth == 0) {
                    evict(slice);
                } else {
                    clock.addLast(slice);
                    if (lap == 1) {
                        needed.add(new Candidate(slice, worth));
                    }
                }
            }
        }
        needed.sort(Comparator.comparingDouble(Candidate::worth));
        for (Candidate candidate : needed) {
            // An eviction may leave a scan starved, which exempts what it has left.
            if (usedBytes + bytes > budgetBytes && worth(candidate.slice()) < ScanPolicy.EXEMPT) {
                evict(candidate.slice());
            }
        }
        return usedBytes + bytes <= budgetBytes;
    }

    private double worth(Slice slice) {
        return slice.pins > 0 ? ScanPolicy.EXEMPT : slice.needs.isEmpty() ? 0 : policy.keep(slice);
    }

    private void evict(Slice slice) {
        evictedBytes.increment((double) slice.cachedBytes);
        discard(slice);
    }

    private Block load(CachedBlock slot) {
        // Readers that miss together share one read.
        synchronized (slot) {
            Block block = slot.block;
            if (block == null) {
                block = slot.read();
                countRead(block);
                admit(slot, block);
            }
            return block;
        }
    }
}

package dev.silt.engine.buffer;

import dev.silt.engine.codec.Block;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The active part of the buffer manager. Large scans declare all that they will read; loader threads read it in the
 * order that serves them best together, and each scan's workers take whichever morsel is ready.
 *
 * <p>No pool is too small: a morsel for which no room can be made is handed over unloaded, and its worker reads it.
 */
public final class ScanScheduler {
    private static final Logger LOG = LoggerFactory.getLogger(ScanScheduler.class);
    private static final int LOADERS = 2;
    private static final long PATIENCE_MILLIS = 20;

    /** A load that has begun: it pins its slices, and has bytes set aside for those that it reads. */
    private record Load(Need need, Collection<Slice> pinned, List<Slice> reads, long bytes) {}

    private final BufferManager buffers;
    private final ScanPolicy policy;
    private final List<ScheduledScan> scans = new ArrayList<>();
    private final Counter deliveredBytes;
    private int loaders;

    public ScanScheduler(BufferManager buffers, MeterRegistry meters) {
        this.buffers = buffers;
        policy = buffers.policy();
        deliveredBytes = Counter.builder("silt.scans.delivered")
                .baseUnit("bytes")
                .description("Bytes handed to cooperative scans; what exceeds the bytes loaded was shared")
                .register(meters);
        Gauge.builder("silt.scans.scheduled", this, ScanScheduler::scanCount)
                .description("Cooperative scans that are running")
                .register(meters);
    }

    /**
     * Takes on a scan, which must be {@linkplain #finish finished}.
     *
     * @param morsels the slices of each morsel; none for one that reads too little to be worth a load
     * @param stillWants is asked just before a morsel is loaded, since filters may have grown stricter
     */
    public ScheduledScan start(List<List<Slice>> morsels, boolean inOrder, IntPredicate stillWants) {
        ScheduledScan scan = new ScheduledScan(inOrder, stillWants);
        synchronized (buffers) {
            for (List<Slice> slices : morsels) {
                scan.needs().add(new Need(scan, scan.needs().size(), slices));
            }
            scans.add(scan);
            for (; loaders < LOADERS; loaders++) {
                Thread.ofPlatform().name("silt-loader").daemon().start(this::loadWhileNeeded);
            }
            buffers.notifyAll();
        }
        return scan;
    }

    /** A morsel for a worker, pinned until it is {@linkplain #release released}; and how many came before it. */
    public record Delivery(Need need, int sequence) {}

    /** Takes a morsel that is ready, or returns null. */
    public @Nullable Delivery poll(ScheduledScan scan) {
        synchronized (buffers) {
            Need need = scan.needs().isEmpty() ? null : policy.nextToUse(scan);
            if (need == null) {
                return null;
            }
            scan.needs().remove(need);
            need.withdraw();
            scan.inUse.add(need);
            scan.loadsWaited = 0;
            for (Slice slice : need.slices()) {
                slice.pins++;
                deliveredBytes.increment((double) slice.bytes());
            }
            if (scan.needs().isEmpty() || scan.available() > 0) {
                scan.wake();
            }
            buffers.notifyAll();
            return new Delivery(need, scan.delivered++);
        }
    }

    public boolean isExhausted(ScheduledScan scan) {
        synchronized (buffers) {
            return scan.needs().isEmpty();
        }
    }

    /** Waits until a {@link #poll} may succeed or nothing is left, but only briefly. */
    public void await(ScheduledScan scan) throws InterruptedException {
        int seen;
        synchronized (buffers) {
            if (scan.needs().isEmpty() || policy.nextToUse(scan) != null) {
                return;
            }
            seen = scan.wakings();
        }
        scan.awaitWaking(seen, PATIENCE_MILLIS);
    }

    public void release(Need need) {
        synchronized (buffers) {
            if (need.scan().inUse.remove(need)) {
                need.slices().forEach(slice -> slice.pins--);
                buffers.notifyAll();
            }
        }
    }

    /** Drops all that the scan still needs or holds. */
    public void finish(ScheduledScan scan) {
        synchronized (buffers) {
            List.copyOf(scan.inUse).forEach(this::release);
            scan.needs().forEach(Need::withdraw);
            scan.needs().clear();
            scans.remove(scan);
            scan.wake();
            buffers.notifyAll();
        }
    }

    private int scanCount() {
        synchronized (buffers) {
            return scans.size();
        }
    }

    private void loadWhileNeeded() {
        try {
            for (Load load = nextLoad(); load != null; load = nextLoad()) {
                perform(load);
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns null, and counts the loader out, when no scan has run for a moment. */
    private @Nullable Load nextLoad() throws InterruptedException {
        synchronized (buffers) {
            long blockedSince = System.nanoTime();
            while (true) {
                Need need = policy.nextToLoad(scans);
                Load load = need == null ? null : begin(need, policy.slicesToLoad(need));
                if (load != null) {
                    return load;
                }
                boolean outOfPatience = System.nanoTime() - blockedSince > PATIENCE_MILLIS * 1_000_000;
                if (need != null && (outOfPatience || bytesOf(need.slices()) > buffers.budgetBytes() / 2)) {
                    need.readThrough();
                    buffers.notifyAll();
                } else if (scans.isEmpty() && outOfPatience) {
                    loaders--;
                    return null;
                } else {
                    buffers.wait(PATIENCE_MILLIS);
                    blockedSince = need == null && !scans.isEmpty() ? System.nanoTime() : blockedSince;
                }
            }
        }
    }

    private @Nullable Load begin(Need need, Collection<Slice> slices) {
        List<Slice> reads = slices.stream().filter(Slice::isMissing).toList();
        long bytes = bytesOf(reads);
        slices.forEach(slice -> slice.pins++);
        if (!buffers.reserve(bytes)) {
            slices.forEach(slice -> slice.pins--);
            return null;
        }
        reads.forEach(slice -> slice.loading = true);
        scans.forEach(scan -> scan.loadsWaited++);
        return new Load(need, slices, reads, bytes);
    }

    private void perform(Load load) {
        List<List<Block>> contents = new ArrayList<>();
        try {
            if (load.need().scan().stillWants.test(load.need().morsel())) {
                load.reads().forEach(slice -> contents.add(slice.readAll()));
            }
        } catch (RuntimeException | OutOfMemoryError failure) {
            // The worker reads the morsel by itself, and so meets the error where it can be reported.
            LOG.debug("A load failed", failure);
        }
        synchronized (buffers) {
            buffers.unreserve(load.bytes());
            for (int i = 0; i < contents.size(); i++) {
                List<? extends CachedBlock> slots = load.reads().get(i).blocks();
                // A slice that its last scan gave up meanwhile may belong to a file that is gone.
                boolean needed = load.reads().get(i).pins > 1
                        || !load.reads().get(i).needs.isEmpty();
                for (int block = 0; block < slots.size() && needed; block++) {
                    buffers.countRead(contents.get(i).get(block));
                    buffers.admit(slots.get(block), contents.get(i).get(block));
                }
            }
            load.reads().forEach(slice -> slice.loading = false);
            load.pinned().forEach(slice -> slice.pins--);
            if (load.need().wantsLoad()) {
                load.need().readThrough();
            }
            buffers.notifyAll();
        }
    }

    private static long bytesOf(Collection<Slice> slices) {
        return slices.stream().mapToLong(Slice::bytes).sum();
    }
}

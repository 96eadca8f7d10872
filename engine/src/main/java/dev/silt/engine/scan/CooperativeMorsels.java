package dev.silt.engine.scan;

import dev.silt.engine.buffer.ScanScheduler;
import dev.silt.engine.buffer.ScheduledScan;
import dev.silt.engine.buffer.Slice;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.ColumnChunk;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Deals morsels as the scheduler has them loaded. Each brings its own changes, so any order gives each row once. */
final class CooperativeMorsels implements MorselSource, ForkJoinPool.ManagedBlocker {
    /** A scan that must load no more morsels than this is small, and reads for itself. */
    private static final int SMALL_SCAN_MORSELS = 2;

    private final ScanScheduler scheduler;
    private final ScheduledScan scheduled;
    private final Runnable beforeWaiting;

    private CooperativeMorsels(ScanScheduler scheduler, ScheduledScan scheduled, Runnable beforeWaiting) {
        this.scheduler = scheduler;
        this.scheduled = scheduled;
        this.beforeWaiting = beforeWaiting;
    }

    /** Null if the scan is small, or finds nearly all of its data cached. */
    static @Nullable CooperativeMorsels startIfLarge(TableScan scan, boolean inOrder, Runnable beforeWaiting) {
        if (IntStream.range(0, scan.morselCount()).allMatch(morsel -> isCached(scan, morsel))) {
            return null;
        }
        List<List<Slice>> needs = new ArrayList<>();
        ScanScheduler scheduler = null;
        int loads = 0;
        for (int morsel = 0; morsel < scan.morselCount(); morsel++) {
            List<ColumnChunk> chunks = chunksOf(scan, morsel);
            boolean cached = isCached(scan, morsel);
            boolean loaded = !cached && readsMostBlocks(scan, morsel);
            needs.add(cached || loaded ? List.copyOf(chunks) : List.of());
            if (loaded) {
                loads++;
                scheduler = chunks.getFirst().file().store().scheduler();
            }
        }
        if (scheduler == null || loads <= SMALL_SCAN_MORSELS) {
            return null;
        }
        ScheduledScan scheduled = scheduler.start(needs, inOrder, morsel -> readsMostBlocks(scan, morsel));
        return new CooperativeMorsels(scheduler, scheduled, beforeWaiting);
    }

    @Override
    public @Nullable Claim claim() {
        while (!scheduler.isExhausted(scheduled)) {
            ScanScheduler.Delivery delivery = scheduler.poll(scheduled);
            if (delivery != null) {
                return new Claim(
                        delivery.need().morsel(), delivery.sequence(), () -> scheduler.release(delivery.need()));
            }
            beforeWaiting.run();
            try {
                // A pool thread that waits for the disk is replaced meanwhile.
                ForkJoinPool.managedBlock(this);
            } catch (InterruptedException cause) {
                Thread.currentThread().interrupt();
                throw new SiltException(ErrorCode.CANCELLED, "the scan was interrupted", cause);
            }
        }
        return null;
    }

    @Override
    public boolean block() throws InterruptedException {
        scheduler.await(scheduled);
        return true;
    }

    @Override
    public boolean isReleasable() {
        return false;
    }

    @Override
    public void close() {
        scheduler.finish(scheduled);
    }

    private static List<ColumnChunk> chunksOf(TableScan scan, int morsel) {
        List<ColumnChunk> chunks = new ArrayList<>();
        for (Column column : scan.request.columns()) {
            ColumnChunk chunk = scan.groupOf(morsel).chunk(column.id());
            if (chunk != null) {
                chunks.add(chunk);
            }
        }
        return chunks;
    }

    private static boolean isCached(TableScan scan, int morsel) {
        return chunksOf(scan, morsel).stream().allMatch(ColumnChunk::isCached);
    }

    /** Whether pruning leaves so many blocks that loading whole slices is better than reading blocks one by one. */
    private static boolean readsMostBlocks(TableScan scan, int index) {
        TableScan.Morsel morsel = scan.morsel(index);
        LiveRows live = new LiveRows(scan.request.filters());
        live.moveTo(scan.groupOf(index), scan.rows.overlay(morsel.segment()));
        int matching = 0;
        for (int block = morsel.fromBlock(); block < morsel.toBlock(); block++) {
            matching += live.enterBlock(block) ? 1 : 0;
        }
        return 2 * matching > morsel.toBlock() - morsel.fromBlock();
    }
}

package dev.silt.engine.scan;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Deals morsels in sort order, and leaves each cursor to read its own blocks. */
final class SequentialMorsels implements MorselSource {
    private final int count;
    private final AtomicInteger claimed = new AtomicInteger();

    SequentialMorsels(int count) {
        this.count = count;
    }

    @Override
    public @Nullable Claim claim() {
        int next = claimed.getAndUpdate(dealt -> Math.min(dealt + 1, count));
        return next < count ? new Claim(next, next, () -> {}) : null;
    }

    @Override
    public void close() {}
}

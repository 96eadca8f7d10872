package dev.silt.sql.statement;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Makes long scripts take turns, since syntax trees and plans are about a hundred times as large as their text. */
public final class ScriptMemory {
    private static final int SHORT_CHARACTERS = 64 << 10;
    private static final int BYTES_PER_CHARACTER = 100;
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final long RECHECK_MILLIS = 50;

    private final int characters;
    private final Semaphore free;

    public ScriptMemory(long bytes) {
        characters = Math.clamp(bytes / BYTES_PER_CHARACTER, 1, Integer.MAX_VALUE);
        free = new Semaphore(characters);
    }

    public <T> T whileHolding(String script, Cancellation cancellation, Supplier<T> work) {
        if (script.length() <= SHORT_CHARACTERS) {
            return work.get();
        }
        int needed = Math.min(script.length(), characters);
        take(needed, cancellation);
        try {
            return work.get();
        } finally {
            free.release(needed);
        }
    }

    private void take(int needed, Cancellation cancellation) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        try {
            while (!free.tryAcquire(needed, RECHECK_MILLIS, TimeUnit.MILLISECONDS)) {
                cancellation.check();
                if (System.nanoTime() - deadline > 0) {
                    throw new SiltException(
                            ErrorCode.OVERLOADED, "other long statements hold the memory for this one: try again");
                }
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new SiltException(ErrorCode.CANCELLED, "the wait for memory was interrupted", interrupted);
        }
    }
}

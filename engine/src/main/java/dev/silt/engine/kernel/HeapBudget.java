package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A running query's budget: it ends before its computed values fill the heap, which would fail other threads too. Nobody
 * reports when such values are freed, so it looks at the heap itself, and seldom enough that ordinary queries never do.
 */
public final class HeapBudget implements Budget {
    private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory();
    private static final long UNCHECKED_BYTES = HEAP_BYTES / 16;
    private static final long SPARE_BYTES = HEAP_BYTES / 8;
    private static final long OPERATION_BYTES = 8 << 10;

    private final AtomicLong unchecked = new AtomicLong();
    private final Runnable checkCancelled;

    public HeapBudget(Runnable checkCancelled) {
        this.checkCancelled = checkCancelled;
    }

    @Override
    public void grow(long bytes) {
        goOn();
        if (unchecked.addAndGet(bytes) < UNCHECKED_BYTES) {
            return;
        }
        unchecked.set(0);
        if (!fits(bytes)) {
            // Much of what is in use may be garbage.
            System.gc();
            if (!fits(bytes)) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the values that the query computes do not fit in memory; narrow it, or raise --memory");
            }
        }
    }

    @Override
    public void addOperation() {
        grow(OPERATION_BYTES);
    }

    @Override
    public void goOn() {
        checkCancelled.run();
    }

    private static boolean fits(long bytes) {
        Runtime runtime = Runtime.getRuntime();
        return runtime.totalMemory() - runtime.freeMemory() + bytes + SPARE_BYTES <= HEAP_BYTES;
    }
}

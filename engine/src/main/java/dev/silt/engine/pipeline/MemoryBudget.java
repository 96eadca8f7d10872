package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all running queries may hold together in hash tables, sorts and other state that grows. */
public final class MemoryBudget {
    private final long limitBytes;
    private final AtomicLong reserved = new AtomicLong();

    public MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    public long reservedBytes() {
        return reserved.get();
    }

    /** Reserves more, or gives back if {@code bytes} is negative. */
    void adjust(long bytes) {
        long before;
        do {
            before = reserved.get();
            if (bytes > 0 && before + bytes > limitBytes) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "the query needs more than the %d MB that running queries share; narrow it, or raise --memory"
                                .formatted(limitBytes >> 20));
            }
        } while (!reserved.compareAndSet(before, before + bytes));
    }
}

package dev.silt.engine.pipeline;

/** What one structure holds of its query's memory. One thread uses it at a time. */
public final class MemoryAccount {
    private final MemoryScope scope;
    private long heldBytes;

    MemoryAccount(MemoryScope scope) {
        this.scope = scope;
    }

    /** Fails with LIMIT_EXCEEDED if the structure may not grow to this size. */
    public void resize(long bytes) {
        if (bytes != heldBytes) {
            scope.adjust(bytes - heldBytes);
            heldBytes = bytes;
        }
    }

    public void add(long bytes) {
        resize(heldBytes + bytes);
    }

    public void release() {
        resize(0);
    }
}

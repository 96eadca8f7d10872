package dev.silt.engine.pipeline;

/** An operator that hands rows on as they come. */
public abstract class Relay implements Operator {
    private final Operator next;

    protected Relay(Operator next) {
        this.next = next;
    }

    @Override
    public void beginMorsel(int morsel) {
        next.beginMorsel(morsel);
    }

    @Override
    public void finish() {
        next.finish();
    }

    protected final void emit(Chunk chunk) {
        if (!chunk.selection().isEmpty()) {
            next.push(chunk);
        }
    }
}

package dev.silt.engine.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** State that each worker has to itself and keeps from one pipeline to the next, made when first needed. */
public final class PerWorker<T> {
    private final AtomicReferenceArray<@Nullable T> states;
    private final Supplier<T> factory;

    public PerWorker(QueryContext query, Supplier<T> factory) {
        states = new AtomicReferenceArray<>(query.workers());
        this.factory = factory;
    }

    public T get(Worker worker) {
        T state = states.get(worker.index());
        if (state == null) {
            state = factory.get();
            states.set(worker.index(), state);
        }
        return state;
    }

    /** Hands over the states made so far, and forgets them. */
    public List<T> drain() {
        List<T> made = new ArrayList<>();
        for (int index = 0; index < states.length(); index++) {
            T state = states.getAndSet(index, null);
            if (state != null) {
                made.add(state);
            }
        }
        return made;
    }
}

package dev.silt.engine.kernel;

import java.util.List;
import java.util.Set;

/** One overload of a function or operator. The catalog makes each once, so identity is equality. */
public final class ScalarFunction {
    /** Ways in which a function differs from a pure one that may fail and gives NULL for any NULL. */
    public enum Trait {
        /** Depends on the time zone or the statement's time. */
        STABLE,
        /** May differ from call to call. */
        VOLATILE,
        /** Sees rows with NULL arguments. */
        ACCEPTS_NULLS,
        /** Raises no error, whatever its arguments. */
        NEVER_FAILS
    }

    private final String name;
    private final Kernel.Factory factory;
    private final Set<Trait> traits;

    public ScalarFunction(String name, Kernel.Factory factory, Trait... traits) {
        this.name = name;
        this.factory = factory;
        this.traits = Set.copyOf(List.of(traits));
    }

    public String name() {
        return name;
    }

    public Kernel.Factory factory() {
        return factory;
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    @Override
    public String toString() {
        return name;
    }
}

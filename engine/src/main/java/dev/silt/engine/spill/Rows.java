package dev.silt.engine.spill;

import dev.silt.engine.pipeline.Sink;

/** An operator's input, which can be run more than once. */
@FunctionalInterface
public interface Rows {
    void into(Sink sink);
}

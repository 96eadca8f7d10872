package dev.silt.engine.pipeline;

/** Where a pipeline's rows go. Several pipelines may fill one sink, one after the other. */
@FunctionalInterface
public interface Sink {
    /** Called on each worker's own thread, before it claims a morsel. */
    Operator open(Worker worker);
}

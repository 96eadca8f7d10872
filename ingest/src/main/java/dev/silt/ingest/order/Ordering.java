package dev.silt.ingest.order;

import org.jspecify.annotations.Nullable;

/** Moves records from lanes into deliveries. Whatever it leaves in a lane waits for a later call. */
public interface Ordering extends AutoCloseable {
    /** Adds the records that may apply now, until the delivery is full. */
    void drain(Delivery delivery);

    /** What keeps records waiting, in words for a user; null if nothing does. */
    @Nullable
    String waitingFor();

    @Override
    void close();
}

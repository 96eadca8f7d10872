package dev.silt.bench.peer;

import java.io.IOException;

/** Something that answers SQL. */
public interface Peer {
    /** Runs a statement and reads all its rows into Java values, which is the span that benchmarks time. */
    Answer query(String sql) throws IOException;

    /** Waits until the work that earlier statements left behind, such as compiling, no longer takes a core. */
    default void settle() throws InterruptedException {}
}

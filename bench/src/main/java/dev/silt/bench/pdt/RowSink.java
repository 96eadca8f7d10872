package dev.silt.bench.pdt;

import dev.silt.engine.vector.Selection;

/** Takes the value columns of a merged scan, a vector at a time. */
interface RowSink {
    void accept(long[][] columns, Selection rows);
}

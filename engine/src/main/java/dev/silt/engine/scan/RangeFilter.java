package dev.silt.engine.scan;

import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ValueRange;

/** Lets a scan skip rows that cannot pass. It is asked from many threads, and may grow stricter during the scan. */
public interface RangeFilter {
    Column column();

    /** False only if no value in the range can pass. */
    boolean mayMatch(ValueRange range);
}

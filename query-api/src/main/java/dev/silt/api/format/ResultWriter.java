package dev.silt.api.format;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.util.List;

/**
 * Appends one result to a buffer, which its owner may empty between any two calls. The calls are {@link #begin},
 * {@link #rows} until all are taken, and then {@link #end} or {@link #fail}.
 */
public interface ResultWriter {
    /** The list is empty for a statement without a result. */
    void begin(List<ResultColumn> columns);

    /** Takes the first of {@code rows[from..to)}, and as many more as keep the buffer small. Returns the next index. */
    int rows(ValueVector[] columns, int[] rows, int from, int to);

    void end(ScriptResult result, long elapsedNanos);

    /** Ends a result whose start has already been sent. */
    void fail(SiltException failure);
}

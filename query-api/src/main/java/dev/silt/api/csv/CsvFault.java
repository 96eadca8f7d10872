package dev.silt.api.csv;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/** A mistake in a chunk, whose place in the file is known only once the chunks before it are parsed. */
final class CsvFault extends RuntimeException {
    private final ErrorCode code;
    private final int linesBefore;
    private final int field;

    /** Counts the lines from the start of the chunk, and the field from 0. */
    CsvFault(ErrorCode code, String message, int linesBefore, int field) {
        super(message, null, false, false);
        this.code = code;
        this.linesBefore = linesBefore;
        this.field = field;
    }

    SiltException placed(long linesBeforeChunk) {
        int line = (int) Math.min(linesBeforeChunk + linesBefore + 1, Integer.MAX_VALUE);
        return new SiltException(code, String.valueOf(getMessage())).at(line, field + 1);
    }
}

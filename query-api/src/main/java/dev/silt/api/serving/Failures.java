package dev.silt.api.serving;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns whatever was thrown into a failure with a code. */
public final class Failures {
    private static final Logger LOG = LoggerFactory.getLogger(Failures.class);

    private Failures() {}

    /** What to tell the user. Whatever is our own fault is logged here, so call this once per failure. */
    public static SiltException explain(Throwable thrown) {
        SiltException failure = switch (thrown) {
            case SiltException known -> known;
            case IOException _ ->
                new SiltException(
                        ErrorCode.INVALID_REQUEST, "the body is damaged or cut short: " + thrown.getMessage(), thrown);
            case StackOverflowError _ ->
                new SiltException(ErrorCode.LIMIT_EXCEEDED, "the statement is nested too deeply", thrown);
            case OutOfMemoryError _ -> {
                LOG.warn("A request ran out of memory: raise --memory");
                yield new SiltException(
                        ErrorCode.OVERLOADED, "the server is out of memory: try again, or raise --memory");
            }
            default ->
                new SiltException(
                        ErrorCode.INTERNAL_ERROR,
                        "a bug in Silt, of which the server's log has the details: " + thrown,
                        thrown);
        };
        if (failure.code().category() == ErrorCode.Category.INTERNAL) {
            LOG.error("A request failed", thrown);
        }
        return failure;
    }
}

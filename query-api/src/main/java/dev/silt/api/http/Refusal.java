package dev.silt.api.http;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;

/** A failure for which HTTP has a more exact status than its code implies. */
final class Refusal extends RuntimeException {
    private final int status;
    private final SiltException failure;

    Refusal(int status, ErrorCode code, String message) {
        super(message);
        this.status = status;
        failure = new SiltException(code, message);
    }

    int status() {
        return status;
    }

    SiltException failure() {
        return failure;
    }
}

package dev.silt.trino.config;

import io.trino.spi.ErrorCode;
import io.trino.spi.ErrorCodeSupplier;
import io.trino.spi.ErrorType;

/** The connector's error codes. Their names and numbers are public: add, but never change. */
public enum SiltError implements ErrorCodeSupplier {
    /** No node of a shard answers, or the one that a query reads was lost. */
    SILT_SHARD_UNAVAILABLE(0),
    SILT_REQUEST_FAILED(1),
    SILT_PARTITION_MISMATCH(2),
    SILT_SCHEMA_MISMATCH(3),
    SILT_BAD_RESPONSE(4);

    private static final int FIRST_NUMBER = 0x5117_0000;

    private final int number;

    SiltError(int number) {
        this.number = number;
    }

    @Override
    public ErrorCode toErrorCode() {
        return new ErrorCode(FIRST_NUMBER + number, name(), ErrorType.EXTERNAL);
    }
}

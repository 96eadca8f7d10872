package dev.silt.engine.error;

import java.util.Locale;

/** Why something failed. The lower-case names are part of the public interface: add, but never rename. */
public enum ErrorCode {
    SYNTAX_ERROR(Category.REQUEST),
    UNSUPPORTED(Category.REQUEST),
    UNKNOWN_TABLE(Category.REQUEST),
    UNKNOWN_COLUMN(Category.REQUEST),
    UNKNOWN_FUNCTION(Category.REQUEST),
    UNKNOWN_TYPE(Category.REQUEST),
    UNKNOWN_SOURCE(Category.REQUEST),
    AMBIGUOUS_NAME(Category.REQUEST),
    ALREADY_EXISTS(Category.REQUEST),
    IN_USE(Category.REQUEST),
    INVALID_DEFINITION(Category.REQUEST),
    INVALID_QUERY(Category.REQUEST),
    INVALID_OPTION(Category.REQUEST),
    INVALID_REQUEST(Category.REQUEST),
    UNAUTHENTICATED(Category.REQUEST),
    FORBIDDEN(Category.REQUEST),
    NOT_FOUND(Category.REQUEST),
    INVALID_TRANSACTION_STATE(Category.REQUEST),
    TYPE_MISMATCH(Category.REQUEST),
    INVALID_VALUE(Category.REQUEST),
    OUT_OF_RANGE(Category.REQUEST),
    DIVISION_BY_ZERO(Category.REQUEST),
    TOO_MANY_ROWS(Category.REQUEST),
    NOT_NULL_VIOLATION(Category.REQUEST),
    DUPLICATE_KEY(Category.REQUEST),
    LIMIT_EXCEEDED(Category.REQUEST),
    CANCELLED(Category.REQUEST),
    WRITE_CONFLICT(Category.CONFLICT),
    SNAPSHOT_TOO_OLD(Category.CONFLICT),
    TIMEOUT(Category.TIMEOUT),
    OVERLOADED(Category.UNAVAILABLE),
    UNAVAILABLE(Category.UNAVAILABLE),
    STORAGE_FAILURE(Category.UNAVAILABLE),
    DISK_FULL(Category.UNAVAILABLE),
    CORRUPT_DATA(Category.INTERNAL),
    INTERNAL_ERROR(Category.INTERNAL);

    /** Who can cure a failure, and how. Protocols map this to their own status codes. */
    public enum Category {
        REQUEST,
        CONFLICT,
        TIMEOUT,
        UNAVAILABLE,
        INTERNAL
    }

    private final Category category;

    ErrorCode(Category category) {
        this.category = category;
    }

    public Category category() {
        return category;
    }

    /** The code as users see it, such as {@code unknown_column}. */
    public String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}

package dev.silt.ingest.apply;

/** Fails a commit of a source that is to stop at a bad record. The message says where that is, and what is wrong. */
public final class BadRecord extends RuntimeException {
    private final long id;

    BadRecord(long id, String message) {
        super(message, null, false, false);
        this.id = id;
    }

    /** The record's number among all of its source's. */
    public long id() {
        return id;
    }
}

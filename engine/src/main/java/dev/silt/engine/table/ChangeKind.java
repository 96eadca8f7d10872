package dev.silt.engine.table;

/** What to do with one row of a {@link ChangeBatch}. Rows are matched by primary key. */
public enum ChangeKind {
    /** Fails if the key exists. */
    INSERT,
    /** Does nothing if the key exists. */
    INSERT_IF_ABSENT,
    /** Updates if the key exists, and inserts if not. */
    UPSERT,
    /** Does nothing if the key is missing. */
    UPDATE,
    /** Does nothing if the key is missing. Only the key is read. */
    DELETE
}

package dev.silt.engine.pdt;

/** What an entry does to the image below its tree. */
public enum EntryKind {
    /** Adds a row before the one at its SID. Its values are the whole row. */
    INSERT,
    /** Makes the row at its SID a ghost. Its values are the row's sort key. */
    DELETE,
    /** Changes the row at its SID. Its values are the changed columns alone. */
    MODIFY
}

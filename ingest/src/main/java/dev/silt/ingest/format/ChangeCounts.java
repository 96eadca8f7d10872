package dev.silt.ingest.format;

/** How many changes of each kind some records held, in their source's terms. */
@SuppressWarnings("EnumOrdinal") // An EnumMap would box a count for every record.
public final class ChangeCounts {
    public enum Kind {
        INSERT,
        /** Also a plain row for a table with a key, which may turn out to insert. */
        UPDATE,
        DELETE,
        SNAPSHOT,
        TRUNCATE
    }

    private final long[] counts = new long[Kind.values().length];

    public long get(Kind kind) {
        return counts[kind.ordinal()];
    }

    public void add(Kind kind, long changes) {
        counts[kind.ordinal()] += changes;
    }
}

package dev.silt.engine.pdt;

/**
 * An entry's kind and the place of its values, in one long. The top two bits, read as a signed number, are the entry's
 * effect on the row count; then come 30 bits of section and 32 of row.
 */
final class Reference {
    private static final int SECTION_MASK = (1 << 30) - 1;

    private Reference() {}

    static long of(EntryKind kind, int section, int row) {
        long delta = switch (kind) {
            case INSERT -> 1;
            case DELETE -> -1;
            case MODIFY -> 0;
        };
        return delta << 62 | (long) section << 32 | row;
    }

    static int delta(long reference) {
        return (int) (reference >> 62);
    }

    static EntryKind kind(long reference) {
        int delta = delta(reference);
        return delta == 0 ? EntryKind.MODIFY : delta > 0 ? EntryKind.INSERT : EntryKind.DELETE;
    }

    static int section(long reference) {
        return (int) (reference >>> 32) & SECTION_MASK;
    }

    static int row(long reference) {
        return (int) reference;
    }
}

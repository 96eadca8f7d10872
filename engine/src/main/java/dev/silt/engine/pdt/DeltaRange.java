package dev.silt.engine.pdt;

/**
 * The entries of a tree that fall on one stretch of the image below it.
 *
 * @param from the number of the first entry
 * @param to the number after the last
 * @param firstSid where the stretch starts, to be taken from each SID
 */
public record DeltaRange(DeltaTree tree, int from, int to, long firstSid) {
    public static DeltaRange all(DeltaTree tree) {
        return new DeltaRange(tree, 0, tree.entryCount(), 0);
    }

    public int size() {
        return to - from;
    }

    /** A cursor at the first entry. */
    public DeltaCursor cursor() {
        DeltaCursor cursor = tree.cursor();
        cursor.moveTo(from);
        return cursor;
    }
}

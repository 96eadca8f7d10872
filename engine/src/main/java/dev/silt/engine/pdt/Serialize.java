package dev.silt.engine.pdt;

import org.jspecify.annotations.Nullable;

/** Rebases a committing tree onto one that committed meanwhile from the same image. */
public final class Serialize {
    private Serialize() {}

    /**
     * Returns {@code committing} with its SIDs moved to the image after {@code committed}, or null if they conflict:
     * both insert one key, one deletes a row that the other touches, or both modify one column of a row.
     */
    public static @Nullable DeltaTree after(DeltaTree committed, DeltaTree committing) {
        if (committed.isEmpty() || committing.isEmpty()) {
            return committing;
        }
        Edits rebased = new Edits(committing.entryCount());
        DeltaCursor earlier = committed.cursor();
        for (DeltaCursor change = committing.cursor(); change.isValid(); change.next()) {
            boolean conflicts = change.kind() == EntryKind.INSERT
                    ? earlier.seekKeyBySid(change.sid(), change.section().keys(), change.row())
                    : earlier.seekRowBySid(change.sid()) && !modifyDifferentColumns(earlier, change);
            if (conflicts) {
                return null;
            }
            rebased.add(0, change.sid() + earlier.delta(), change.reference());
        }
        return new DeltaTree(committing.sortColumnIds, rebased.applyTo(DeltaNode.EMPTY), committing.space);
    }

    private static boolean modifyDifferentColumns(DeltaCursor first, DeltaCursor second) {
        return first.kind() == EntryKind.MODIFY
                && second.kind() == EntryKind.MODIFY
                && !first.section().shape().overlaps(second.section().shape());
    }
}

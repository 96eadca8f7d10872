package dev.silt.engine.pdt;

/** Folds a tree into the one below it. The upper tree's SIDs are the lower tree's RIDs. */
public final class Propagate {
    /** Superseded values may outnumber the live ones by this much before the value space is rebuilt. */
    private static final int TOLERATED_GARBAGE_ROWS = 1024;

    private Propagate() {}

    /** A tree with the effect of {@code lower} and then {@code upper}. Both remain valid. */
    public static DeltaTree into(DeltaTree lower, DeltaTree upper) {
        return lower.isEmpty() ? upper : into(lower, DeltaRange.all(upper));
    }

    public static DeltaTree into(DeltaTree lower, DeltaRange upper) {
        if (upper.size() == 0) {
            return lower;
        }
        // An empty tree is shared by unrelated writers, so its space must not grow.
        ValueSpace space = lower.isEmpty() ? new ValueSpace(lower.sortColumnIds) : lower.space;
        Edits edits = new Edits(upper.size());
        DeltaCursor place = lower.cursor();
        for (DeltaCursor change = upper.cursor(); change.index() < upper.to(); change.next()) {
            long rid = change.sid() - upper.firstSid();
            if (change.kind() == EntryKind.INSERT) {
                place.seekKeyByRid(rid, change.section().keys(), change.row());
            } else if (place.seekRowByRid(rid)) {
                supersede(place, change, space, edits);
                place.next();
                continue;
            }
            edits.add(place.index(), rid - place.delta(), space.copy(change.kind(), change.section(), change.row()));
        }
        DeltaTree result = new DeltaTree(lower.sortColumnIds, edits.applyTo(lower.root), space);
        boolean wasteful = result.isEmpty() || result.garbageRows() > result.entryCount() + TOLERATED_GARBAGE_ROWS;
        return wasteful ? result.compacted() : result;
    }

    /** Deletes or modifies a row that the lower tree has inserted or modified. */
    private static void supersede(DeltaCursor old, DeltaCursor change, ValueSpace space, Edits edits) {
        if (change.kind() == EntryKind.MODIFY) {
            long combined = space.combine(old.kind(), old.section(), old.row(), change.section(), change.row());
            edits.add(old.index(), old.sid(), combined);
        } else if (old.kind() == EntryKind.MODIFY) {
            edits.add(old.index(), old.sid(), space.copy(EntryKind.DELETE, change.section(), change.row()));
        }
        edits.remove(old.index());
    }
}

package dev.silt.engine.merge;

/** The RID of each of an overlay's inserts and ghosts. Both lists end with a number that exceeds all. */
final class Rids {
    final int[] inserts;
    final int[] ghosts;

    Rids(Positions inserted, Positions deleted) {
        inserts = new int[inserted.count() + 1];
        ghosts = new int[deleted.count() + 1];
        int insert = 0;
        int ghost = 0;
        while (insert < inserted.count() || ghost < deleted.count()) {
            int insertAt = insert < inserted.count() ? inserted.get(insert) : Integer.MAX_VALUE;
            int ghostAt = ghost < deleted.count() ? deleted.get(ghost) : Integer.MAX_VALUE;
            // Both are written and one moves on, since which comes next cannot be predicted.
            inserts[insert] = insertAt + insert - ghost;
            ghosts[ghost] = ghostAt + insert - ghost;
            int ghostIsFirst = (ghostAt - insertAt) >>> 31;
            ghost += ghostIsFirst;
            insert += 1 - ghostIsFirst;
        }
        inserts[insert] = Integer.MAX_VALUE;
        ghosts[ghost] = Integer.MAX_VALUE;
    }
}

package dev.silt.sql.optimize;

import java.util.List;

/**
 * An order for some members of a {@link JoinGraph}: one member, or a join of two trees.
 *
 * @param restricts whether the right side is an aggregate that should compute only the groups that the left needs
 */
record JoinTree(long members, double rows, double cost, List<JoinTree> sides, boolean restricts) {
    /** The first of its members, which for a leaf is the only one. */
    int member() {
        return Long.numberOfTrailingZeros(members);
    }

    boolean isLeaf() {
        return sides.isEmpty();
    }
}

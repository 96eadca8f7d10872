package dev.silt.engine.pdt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An immutable node. Slot {@code i} is an entry in a leaf, and the first entry under child {@code i} in an inner node,
 * so one search serves both. The running sums let a descent turn SIDs into RIDs and entry numbers.
 */
final class DeltaNode {
    static final int LEAF_ENTRIES = 64;
    static final int FAN_OUT = 32;

    private static final DeltaNode[] NO_CHILDREN = {};
    private static final int[] NO_COUNTS = {};

    static final DeltaNode EMPTY = new DeltaNode(new long[0], new long[0]);

    final long[] sids;
    final long[] references;
    /** Inserts minus deletes before each slot, and in the whole node last. */
    final int[] deltas;
    /** In an inner node: entries before each slot, and in the whole node last. */
    final int[] counts;

    final DeltaNode[] children;

    DeltaNode(long[] sids, long[] references) {
        this.sids = sids;
        this.references = references;
        children = NO_CHILDREN;
        counts = NO_COUNTS;
        deltas = new int[sids.length + 1];
        for (int slot = 0, delta = 0; slot < sids.length; slot++) {
            delta += Reference.delta(references[slot]);
            deltas[slot + 1] = delta;
        }
    }

    DeltaNode(DeltaNode[] children) {
        this.children = children;
        sids = new long[children.length];
        references = new long[children.length];
        deltas = new int[children.length + 1];
        counts = new int[children.length + 1];
        for (int slot = 0; slot < children.length; slot++) {
            DeltaNode child = children[slot];
            sids[slot] = child.sids[0];
            references[slot] = child.references[0];
            deltas[slot + 1] = deltas[slot] + child.delta();
            counts[slot + 1] = counts[slot] + child.entryCount();
        }
    }

    boolean isLeaf() {
        return children.length == 0;
    }

    int entryCount() {
        return isLeaf() ? sids.length : counts[children.length];
    }

    int delta() {
        return deltas[sids.length];
    }

    /** Spreads entries evenly over as few leaves as hold them. It may keep the arrays. */
    static void addLeaves(long[] sids, long[] references, int count, List<DeltaNode> leaves) {
        if (count == sids.length && count > 0 && count <= LEAF_ENTRIES) {
            leaves.add(new DeltaNode(sids, references));
            return;
        }
        for (int pieces = Math.ceilDiv(count, LEAF_ENTRIES), from = 0; pieces > 0; pieces--) {
            int to = from + (count - from) / pieces;
            leaves.add(new DeltaNode(Arrays.copyOfRange(sids, from, to), Arrays.copyOfRange(references, from, to)));
            from = to;
        }
    }

    /** Spreads nodes of one level evenly over as few parents as hold them. */
    static void addParents(List<DeltaNode> nodes, List<DeltaNode> parents) {
        for (int pieces = Math.ceilDiv(nodes.size(), FAN_OUT), from = 0; pieces > 0; pieces--) {
            int to = from + (nodes.size() - from) / pieces;
            parents.add(new DeltaNode(nodes.subList(from, to).toArray(NO_CHILDREN)));
            from = to;
        }
    }

    /** The root over nodes of one level. */
    static DeltaNode rootOver(List<DeltaNode> nodes) {
        List<DeltaNode> level = nodes;
        while (level.size() > 1) {
            List<DeltaNode> parents = new ArrayList<>();
            addParents(level, parents);
            level = parents;
        }
        DeltaNode root = level.isEmpty() ? EMPTY : level.getFirst();
        while (root.children.length == 1) {
            root = root.children[0];
        }
        return root;
    }
}

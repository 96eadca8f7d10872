package dev.silt.engine.pdt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Additions and removals of entries, by their number in an old tree and in that order. Applying them copies only the
 * paths that they touch, each once.
 */
final class Edits {
    private static final long REMOVAL = -1;

    private int[] indexes;
    private long[] sids;
    private long[] references;
    private int count;

    Edits(int expected) {
        indexes = new int[expected];
        sids = new long[expected];
        references = new long[expected];
    }

    /** Adds an entry before the old entry {@code index}, after any added there earlier. */
    void add(int index, long sid, long reference) {
        if (count == indexes.length) {
            int capacity = 2 * count + 4;
            indexes = Arrays.copyOf(indexes, capacity);
            sids = Arrays.copyOf(sids, capacity);
            references = Arrays.copyOf(references, capacity);
        }
        indexes[count] = index;
        sids[count] = sid;
        references[count++] = reference;
    }

    void remove(int index) {
        add(index, REMOVAL, 0);
    }

    DeltaNode applyTo(DeltaNode root) {
        List<DeltaNode> nodes = new ArrayList<>();
        apply(root, 0, 0, count, nodes);
        return DeltaNode.rootOver(nodes);
    }

    /** Adds the nodes that replace {@code node}, whose first entry has the number {@code base}. */
    private void apply(DeltaNode node, int base, int from, int to, List<DeltaNode> replacements) {
        if (node.isLeaf()) {
            applyToLeaf(node, base, from, to, replacements);
            return;
        }
        List<DeltaNode> children = new ArrayList<>(node.children.length + 2);
        int next = from;
        for (int slot = 0; slot < node.children.length; slot++) {
            int first = next;
            int end = slot == node.children.length - 1 ? Integer.MAX_VALUE : base + node.counts[slot + 1];
            while (next < to && indexes[next] < end) {
                next++;
            }
            if (first == next) {
                children.add(node.children[slot]);
            } else {
                apply(node.children[slot], base + node.counts[slot], first, next, children);
            }
        }
        DeltaNode.addParents(children, replacements);
    }

    private void applyToLeaf(DeltaNode leaf, int base, int from, int to, List<DeltaNode> replacements) {
        int size = leaf.sids.length;
        for (int edit = from; edit < to; edit++) {
            size += sids[edit] == REMOVAL ? -1 : 1;
        }
        long[] newSids = new long[size];
        long[] newReferences = new long[size];
        int read = 0;
        int written = 0;
        for (int edit = from; edit <= to; edit++) {
            int kept = (edit < to ? indexes[edit] - base : leaf.sids.length) - read;
            System.arraycopy(leaf.sids, read, newSids, written, kept);
            System.arraycopy(leaf.references, read, newReferences, written, kept);
            read += kept;
            written += kept;
            if (edit < to && sids[edit] == REMOVAL) {
                read++;
            } else if (edit < to) {
                newSids[written] = sids[edit];
                newReferences[written++] = references[edit];
            }
        }
        DeltaNode.addLeaves(newSids, newReferences, size, replacements);
    }
}

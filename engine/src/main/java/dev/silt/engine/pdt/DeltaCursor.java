package dev.silt.engine.pdt;

import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;

/**
 * A place in a tree: at an entry, or past the last. Seeks only move forward. Each costs O(log n), and less when the
 * target is in the same leaf, so a sorted batch is resolved in one pass.
 */
public final class DeltaCursor {
    private static final ValueVector[] NO_KEY = {};

    private final DeltaNode root;
    private final Section[] sections;
    private DeltaNode leaf = DeltaNode.EMPTY;
    private int slot;
    private int leafIndex;
    private int leafDelta;

    // The target of the running seek. Entries at its position precede it if their effect on the row count is
    // `passedDelta` and their key is smaller; without a key, always.
    private long position;
    private int ridMask;
    private int passedDelta;
    private ValueVector[] key = NO_KEY;
    private int keyRow;

    DeltaCursor(DeltaTree tree) {
        root = tree.root;
        sections = tree.sections;
        moveTo(0);
    }

    public boolean isValid() {
        return slot < leaf.sids.length;
    }

    /** The number of entries before this place. */
    public int index() {
        return leafIndex + slot;
    }

    /** Inserts minus deletes before this place: RID minus SID. */
    public int delta() {
        return leafDelta + leaf.deltas[slot];
    }

    public long sid() {
        return leaf.sids[slot];
    }

    /** A ghost has the RID of the next live row. */
    public long rid() {
        return sid() + delta();
    }

    public EntryKind kind() {
        return Reference.kind(reference());
    }

    public Section section() {
        return sections[Reference.section(reference())];
    }

    /** The place of {@link #section} among the tree's. */
    public int sectionNumber() {
        return Reference.section(reference());
    }

    /** The row of {@link #section} with this entry's values. */
    public int row() {
        return Reference.row(reference());
    }

    public void next() {
        if (++slot == leaf.sids.length && index() < root.entryCount()) {
            moveTo(index());
        }
    }

    /** Moves to the entry with this number, in either direction. */
    public void moveTo(int index) {
        DeltaNode node = root;
        leafIndex = 0;
        leafDelta = 0;
        while (!node.isLeaf()) {
            int child = 0;
            while (child + 1 < node.children.length && leafIndex + node.counts[child + 1] <= index) {
                child++;
            }
            node = descend(node, child);
        }
        leaf = node;
        slot = index - leafIndex;
    }

    /**
     * Moves to where a key stands or would stand, given the position of the first row below that is not smaller.
     * Returns whether this tree inserts the key.
     */
    public boolean seekKeyBySid(long sid, ValueVector[] keys, int row) {
        seek(sid, false, 1, keys, row);
        return isValid()
                && sid() == sid
                && kind() == EntryKind.INSERT
                && Keys.compare(section().keys(), row(), keys, row) == 0;
    }

    /** Moves past the inserts before a row below. Returns whether that row is deleted or modified here. */
    public boolean seekRowBySid(long sid) {
        seek(sid, false, 1, NO_KEY, 0);
        return isValid() && sid() == sid;
    }

    /** Moves past the ghosts before a live row. Returns whether that row is inserted or modified here. */
    public boolean seekRowByRid(long rid) {
        seek(rid, true, -1, NO_KEY, 0);
        return isValid() && rid() == rid;
    }

    /** Moves to where a new key belongs among the ghosts before the live row {@code rid}. */
    void seekKeyByRid(long rid, ValueVector[] keys, int row) {
        seek(rid, true, -1, keys, row);
    }

    long reference() {
        return leaf.references[slot];
    }

    private void seek(long target, boolean byRid, int passed, ValueVector[] keys, int row) {
        if (!isValid()) {
            return;
        }
        position = target;
        ridMask = byRid ? -1 : 0;
        passedDelta = passed;
        key = keys;
        keyRow = row;
        int found = firstNotPreceding(leaf, slot, leaf.sids.length);
        if (found < leaf.sids.length) {
            slot = found;
            return;
        }
        DeltaNode node = root;
        leafIndex = 0;
        leafDelta = 0;
        while (!node.isLeaf()) {
            node = descend(node, firstNotPreceding(node, 1, node.sids.length) - 1);
        }
        leaf = node;
        // The leaf's first entry precedes the target, or the descent would have chosen an earlier leaf.
        slot = firstNotPreceding(node, 1, node.sids.length) - 1;
        next();
    }

    private DeltaNode descend(DeltaNode node, int child) {
        leafIndex += node.counts[child];
        leafDelta += node.deltas[child];
        return node.children[child];
    }

    private int firstNotPreceding(DeltaNode node, int from, int to) {
        // Walking beats halving over so few positions, as it is predictable. Only ties need keys, and may be many.
        int low = from;
        long[] sids = node.sids;
        int[] deltas = node.deltas;
        long target = position - (leafDelta & ridMask);
        while (low < to && sids[low] + (ridMask == 0 ? 0 : deltas[low]) < target) {
            low++;
        }
        if (low == to || !precedesTarget(node, low)) {
            return low;
        }
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (precedesTarget(node, middle)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private boolean precedesTarget(DeltaNode node, int at) {
        long entryPosition = node.sids[at] + ((leafDelta + node.deltas[at]) & ridMask);
        if (entryPosition != position) {
            return entryPosition < position;
        }
        long reference = node.references[at];
        return Reference.delta(reference) == passedDelta
                && (key.length == 0
                        || Keys.compare(
                                        sections[Reference.section(reference)].keys(),
                                        Reference.row(reference),
                                        key,
                                        keyRow)
                                < 0);
    }
}

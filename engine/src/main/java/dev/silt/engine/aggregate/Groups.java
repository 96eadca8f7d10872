package dev.silt.engine.aggregate;

import dev.silt.engine.hash.GroupTable;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Some groups of a grouping with their states: those that one worker has met, or those of one partition. */
final class Groups {
    private final GroupShape shape;
    private final int[] keyColumns;
    private final GroupTable table;
    private final MemoryAccount memory;
    private final boolean usesConstants;
    private final ValueVector[] keys;
    private final int[] assigned = new int[Batch.CAPACITY];
    private List<Accumulators> feeds;

    Groups(GroupShape shape, boolean sortedKeys) {
        this.shape = shape;
        keyColumns = shape.keys.stream().mapToInt(Integer::intValue).toArray();
        table = sortedKeys
                ? GroupTable.forSortedKeys(shape.query, shape.keyTypes)
                : new GroupTable(shape.query, shape.keyTypes);
        memory = shape.query.newAccount();
        usesConstants = shape.query.uses(Technique.CONSTANT_VECTORS);
        keys = new ValueVector[keyColumns.length];
        feeds = newFeeds(size());
    }

    private List<Accumulators> newFeeds(int capacity) {
        List<Accumulators> fresh = shape.feeds.stream()
                .map(calls -> new Accumulators(shape.query, shape.inputTypes, calls))
                .toList();
        fresh.forEach(feed -> feed.ensureGroups(capacity));
        return fresh;
    }

    /** Without keys there is one group, even of no rows. */
    int size() {
        return keyColumns.length == 0 ? 1 : table.size();
    }

    boolean isDirect() {
        return table.isDirect();
    }

    void add(int feed, Chunk chunk) {
        Selection selection = chunk.selection();
        int[] rows = selection.rows();
        chunk.columns(keyColumns, keys);
        boolean oneGroup = usesConstants || keys.length == 0;
        for (ValueVector key : keys) {
            oneGroup &= key.isConstant();
        }
        assign(keys, rows, oneGroup ? 1 : selection.count());
        if (oneGroup) {
            feeds.get(feed).updateOne(chunk, rows, selection.count(), assigned[0]);
        } else {
            feeds.get(feed).update(chunk, rows, selection.count(), assigned);
        }
        account();
    }

    /** Adds to the one group of a grouping without keys. */
    void add(Summary summary) {
        feeds.getFirst().add(summary, 0);
    }

    private void assign(ValueVector[] values, int[] rows, int count) {
        if (values.length > 0) {
            table.assign(values, rows, count, assigned);
            for (Accumulators feed : feeds) {
                feed.ensureGroups(table.size());
            }
        }
    }

    /** Merges the groups that a chunk stands for into these. All of its rows must be selected. */
    void absorb(GroupChunk chunk) {
        absorb(chunk, shape.keys);
    }

    /** The same for groups that have the same calls and these keys, of which ours are some. */
    void absorb(GroupChunk chunk, List<Integer> chunkKeys) {
        Selection selection = chunk.selection();
        for (int key = 0; key < keys.length; key++) {
            keys[key] = chunk.column(chunkKeys.indexOf(keyColumns[key]));
        }
        assign(keys, selection.rows(), selection.count());
        for (int feed = 0; feed < feeds.size(); feed++) {
            feeds.get(feed).merge(chunk.source().feeds.get(feed), chunk.groups(), assigned, selection.count());
        }
        account();
    }

    /** Makes the target one output column, a key or a call, of some groups. */
    void read(int column, int[] groups, int count, long[] scratch, ValueVector target) {
        int call = column - keyColumns.length;
        if (call < 0) {
            table.readKeys(column, groups, count, target);
        } else {
            feeds.get(shape.feedOfCall[call]).result(shape.positionInFeed[call], groups, count, scratch, target);
        }
    }

    /** No groups: these emptied, or new ones where that is cheaper. */
    Groups cleared() {
        int before = size();
        if (table.tryClear()) {
            feeds = newFeeds(before + before / 8);
            return this;
        }
        release();
        return new Groups(shape, true);
    }

    void release() {
        memory.release();
    }

    private void account() {
        long bytes = table.retainedBytes();
        for (Accumulators feed : feeds) {
            bytes += feed.retainedBytes();
        }
        memory.resize(bytes);
    }
}

package dev.silt.engine.aggregate;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Merges the workers' groups and pushes the result. Few groups are merged into the largest table. Many are split by
 * hash into partitions that fit the cache, each merged and pushed on its own; a partition is also the unit in which
 * groups could go to disk.
 */
final class GroupMerge {
    private static final int SERIAL_GROUPS = 1 << 14;
    private static final int PARTITION_GROUPS = 1 << 14;
    private static final int MAX_PARTITION_BITS = 10;
    /** What a group costs to partition and merge, and to merge into a large hashed table, against a direct one. */
    private static final double PARTITIONED_COST = 2.5;

    private static final double HASHED_COST = 3;

    /** The groups of partition p are {@code groups[starts[p]..starts[p + 1])}. */
    @SuppressWarnings("ArrayRecordComponent") // The arrays are too large to box, and the record is never compared.
    private record Partitioned(int[] groups, int[] starts) {}

    private final GroupShape shape;
    private final QueryContext query;
    private final List<Groups> parts;

    GroupMerge(GroupShape shape, List<Groups> parts) {
        this.shape = shape;
        this.parts = parts.isEmpty() ? List.of(new Groups(shape, false)) : parts;
        query = shape.query;
    }

    void emit(Sink sink) {
        Groups largest =
                parts.stream().max(Comparator.comparingInt(Groups::size)).orElseThrow();
        long total = parts.stream().mapToLong(Groups::size).sum();
        long others = total - largest.size();
        double serialCost = others * (largest.isDirect() ? 1 : HASHED_COST);
        if (query.uses(Technique.PARTITIONED_AGGREGATION)
                && others > SERIAL_GROUPS
                && serialCost > total * PARTITIONED_COST / query.workers()) {
            emitPartitions(total, sink);
        } else {
            mergeInto(largest);
            emitAll(largest, sink);
        }
        parts.forEach(Groups::release);
    }

    private void mergeInto(Groups target) {
        GroupChunk chunk = new GroupChunk(shape);
        for (Groups part : parts) {
            for (int from = 0; part != target && from < part.size(); from += Batch.CAPACITY) {
                query.check();
                target.absorb(chunk.selectRange(part, from, part.size()));
            }
        }
    }

    private void emitAll(Groups groups, Sink sink) {
        int morselGroups = shape.keepsRows()
                ? Math.clamp(groups.size() / (4L * query.workers()), 1, Batch.CAPACITY)
                : StoredRows.MORSEL_ROWS;
        query.runPipeline(Math.ceilDiv(groups.size(), morselGroups), sink, (worker, output) -> {
            GroupChunk chunk = new GroupChunk(shape);
            return morsel -> {
                int end = Math.min(groups.size(), (morsel + 1) * morselGroups);
                for (int from = morsel * morselGroups; from < end; from += Batch.CAPACITY) {
                    worker.check();
                    output.push(chunk.selectRange(groups, from, end));
                }
            };
        });
    }

    private void emitPartitions(long total, Sink sink) {
        long wanted = Math.max(total / PARTITION_GROUPS, 4L * query.workers());
        int partitions = 1 << Math.min(MAX_PARTITION_BITS, Long.SIZE - Long.numberOfLeadingZeros(wanted - 1));
        MemoryAccount memory = query.newAccount();
        memory.resize((Integer.BYTES + Short.BYTES) * total);
        Partitioned[] split = new Partitioned[parts.size()];
        query.runTasks(parts.size(), (_, part) -> split[part] = partition(parts.get(part), partitions));
        query.runPipeline(partitions, sink, (worker, output) -> {
            GroupChunk chunk = new GroupChunk(shape);
            return partition -> {
                Groups merged = new Groups(shape, false);
                for (int part = 0; part < split.length; part++) {
                    int end = split[part].starts[partition + 1];
                    for (int from = split[part].starts[partition]; from < end; from += Batch.CAPACITY) {
                        worker.check();
                        merged.absorb(chunk.selectListed(parts.get(part), split[part].groups, from, end));
                    }
                }
                for (int from = 0; from < merged.size(); from += Batch.CAPACITY) {
                    output.push(chunk.selectRange(merged, from, merged.size()));
                }
                merged.release();
            };
        });
        memory.release();
    }

    private Partitioned partition(Groups part, int partitions) {
        GroupChunk chunk = new GroupChunk(shape);
        int[] keyColumns = IntStream.range(0, shape.keys.size()).toArray();
        ValueVector[] keys = new ValueVector[keyColumns.length];
        long[] hashes = new long[Batch.CAPACITY];
        short[] partitionOf = new short[part.size()];
        int[] starts = new int[partitions + 1];
        for (int from = 0; from < part.size(); from += Batch.CAPACITY) {
            query.check();
            int count = chunk.selectRange(part, from, part.size()).selection().count();
            Hashes.ofKeys(chunk.columns(keyColumns, keys), chunk.selection().rows(), count, hashes);
            for (int i = 0; i < count; i++) {
                // Tables choose slots by the top bits, so these must be others.
                int partition = (int) (hashes[i] >>> 20) & (partitions - 1);
                partitionOf[from + i] = (short) partition;
                starts[partition + 1]++;
            }
        }
        for (int partition = 0; partition < partitions; partition++) {
            starts[partition + 1] += starts[partition];
        }
        int[] next = starts.clone();
        int[] groups = new int[part.size()];
        for (int group = 0; group < groups.length; group++) {
            groups[next[partitionOf[group]]++] = group;
        }
        return new Partitioned(groups, starts);
    }
}

package dev.silt.engine.join;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.GatherChunk;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * Turns a join's key into one word. Integer keys whose ranges on the build side fit a word together are packed, so that
 * equal words mean equal keys. Any others are hashed, and the join must compare the rows that it finds.
 */
final class KeyWords {

    private final StoredRows build;
    private final int[] buildColumns;
    private final int[] probeColumns;
    private final boolean[] matchesNulls;
    private final long[] least;
    private final long[] spans;
    private final boolean exact;

    KeyWords(StoredRows build, List<KeyPair> keys) {
        this.build = build;
        buildColumns = keys.stream().mapToInt(KeyPair::build).toArray();
        probeColumns = keys.stream().mapToInt(KeyPair::probe).toArray();
        matchesNulls = new boolean[keys.size()];
        least = new long[keys.size()];
        spans = new long[keys.size()];
        boolean packable = true;
        int bits = 0;
        for (int key = 0; key < keys.size(); key++) {
            ValueVector column = build.column(buildColumns[key]);
            matchesNulls[key] = keys.get(key).nullSafe() && column.mayHaveNulls();
            if (column instanceof Int64Vector longs && !matchesNulls[key]) {
                least[key] = longs.lowerBound();
                spans[key] = longs.upperBound() - longs.lowerBound();
                bits += Long.SIZE - Long.numberOfLeadingZeros(spans[key]);
            } else {
                packable = false;
            }
        }
        exact = packable && (keys.size() == 1 || bits < Long.SIZE);
    }

    boolean isExact() {
        return exact;
    }

    /** Whether the word is the value of the only key. */
    boolean isPlain() {
        return exact && buildColumns.length == 1;
    }

    /** The words of the build rows, less those that are flagged as excluded, if any are. */
    KeySet ofBuild(QueryContext query, boolean[] excluded, MemoryAccount memory) {
        int rows = build.count();
        if (isPlain() && excluded.length == 0) {
            return KeySet.ofColumn((Int64Vector) build.column(buildColumns[0]), rows);
        }
        memory.add(9L * rows);
        long[] words = new long[rows];
        boolean[] absent = new boolean[rows];
        query.runTasks(StoredRows.morselsOf(rows), (_, morsel) -> {
            GatherChunk chunk = new GatherChunk(build);
            int end = Math.min(rows, (morsel + 1) * StoredRows.MORSEL_ROWS);
            long[] scratch = new long[Math.min(rows, Batch.CAPACITY)];
            for (int from = morsel * StoredRows.MORSEL_ROWS; from < end; from += Batch.CAPACITY) {
                int count = Math.min(end - from, Batch.CAPACITY);
                chunk.select(null, from, count);
                Selection present = chunk.selection();
                System.arraycopy(encode(chunk, buildColumns, present, scratch), 0, words, from, count);
                Arrays.fill(absent, from, from + count, true);
                int[] presentRows = present.rows();
                for (int i = 0; i < present.count(); i++) {
                    int row = from + presentRows[i];
                    absent[row] = excluded.length > 0 && excluded[row];
                }
            }
        });
        return KeySet.of(words, absent, rows);
    }

    /** The words of a probe chunk, by row. Rows that cannot match leave the selection. */
    long[] ofProbe(Chunk chunk, Selection selection, long[] scratch) {
        return encode(chunk, probeColumns, selection, scratch);
    }

    private long[] encode(Chunk chunk, int[] columns, Selection selection, long[] words) {
        ValueVector[] keys = chunk.columns(columns, new ValueVector[columns.length]);
        for (int key = 0; key < keys.length; key++) {
            if (!matchesNulls[key]) {
                Selections.dropNulls(selection, keys[key]);
            }
        }
        if (isPlain()) {
            return ((Int64Vector) keys[0]).values();
        }
        int[] rows = selection.rows();
        if (exact) {
            Arrays.fill(words, 0, selection.size(), 0);
            for (int key = 0; key < keys.length; key++) {
                pack(((Int64Vector) keys[key]).values(), least[key], spans[key], selection, words);
            }
        } else {
            Hashes.ofKeys(keys, rows, selection.count(), words);
            for (int i = selection.count() - 1; i >= 0; i--) {
                words[rows[i]] = words[i];
            }
        }
        return words;
    }

    private static void pack(long[] values, long base, long span, Selection selection, long[] words) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int next = 0;
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            long distance = values[row] - base;
            words[row] = words[row] * (span + 1) + distance;
            kept[next] = row;
            next += (int) (~(distance | (span - distance)) >>> 63);
        }
        selection.rowsChanged(next);
    }
}

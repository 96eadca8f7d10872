package dev.silt.engine.join;

import dev.silt.engine.expression.Filter;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One worker's search of a join index. Each method takes candidates among a probe chunk's selected rows, which may be
 * that selection itself, and narrows them.
 */
final class Matcher {
    private static final boolean[] NONE_DONE = {};

    private final JoinIndex index;
    private final JoinTable table;
    private final Worker worker;
    private final @Nullable Filter condition;
    private final boolean inPlace;
    private final PairChunk pairs;
    private final long[] words;
    private final int[] firsts = new int[Batch.CAPACITY];
    private final int[] probeRows;
    private final int[] buildRows;
    private final boolean[] found = new boolean[Batch.CAPACITY];
    private final Selection pairSelection = new Selection();

    Matcher(JoinSides sides, JoinIndex index, boolean allowsInPlace, EvaluationContext context, Worker worker) {
        this.index = index;
        this.worker = worker;
        table = index.table();
        condition = index.hasCondition() ? new Filter(index.condition(), context) : null;
        inPlace = allowsInPlace && table.isUnique();
        pairs = new PairChunk(sides, index.rows());
        words = new long[index.words().isPlain() ? 0 : Batch.CAPACITY];
        probeRows = new int[inPlace ? 0 : Batch.CAPACITY];
        buildRows = new int[probeRows.length];
    }

    /** Whether no probe row has two matches, so that {@link #matchInPlace} applies. */
    boolean isInPlace() {
        return inPlace;
    }

    /** Keeps the candidates that match, and returns them beside their build rows. */
    PairChunk matchInPlace(Chunk probe, Selection candidates) {
        find(probe, candidates);
        pairs.begin(probe, null, firsts, candidates);
        if (condition != null) {
            condition.apply(pairs, candidates);
        }
        return pairs;
    }

    /** Returns the rows of a selection in their places, with the build side's row of NULLs beside the unmatched. */
    PairChunk pad(Chunk probe, Selection unmatched, Selection output) {
        int[] rows = unmatched.rows();
        for (int i = 0; i < unmatched.count(); i++) {
            firsts[rows[i]] = index.rows().count();
        }
        return pairs.begin(probe, null, firsts, output);
    }

    /** Hands over all matching pairs, a vector at a time, and keeps the candidates that had one. */
    void matchAll(Chunk probe, Selection candidates, Consumer<PairChunk> consumer) {
        find(probe, candidates);
        Arrays.fill(found, 0, candidates.size(), false);
        expand(probe, candidates, false, NONE_DONE, consumer);
        keepFound(candidates);
    }

    /** Keeps the candidates that have a match. */
    void keepMatching(Chunk probe, Selection candidates) {
        if (condition == null) {
            table.narrow(index.words().ofProbe(probe, candidates, words), candidates, firsts);
        } else if (inPlace) {
            matchInPlace(probe, candidates);
        } else {
            find(probe, candidates);
            Arrays.fill(found, 0, candidates.size(), false);
            expand(probe, candidates, true, NONE_DONE, _ -> {});
            keepFound(candidates);
        }
    }

    /** Flags the build rows that have a match. Workers may race, as they only ever set flags. */
    void flagMatching(Chunk probe, Selection candidates, boolean[] flags) {
        if (condition == null) {
            find(probe, candidates);
            flagChains(candidates, flags);
        } else if (inPlace) {
            flag(matchInPlace(probe, candidates), flags);
        } else {
            find(probe, candidates);
            expand(probe, candidates, false, flags, matches -> flag(matches, flags));
        }
    }

    static void flag(PairChunk matches, boolean[] flags) {
        int[] rows = matches.selection().rows();
        for (int i = 0, count = matches.selection().count(); i < count; i++) {
            int row = matches.buildRow(rows[i]);
            // Writing only what changes keeps the cache line shared between the workers.
            if (!flags[row]) {
                flags[row] = true;
            }
        }
    }

    private void flagChains(Selection hits, boolean[] flags) {
        int[] rows = hits.rows();
        for (int i = 0; i < hits.count(); i++) {
            int row = firsts[rows[i]];
            if (!flags[row]) {
                do {
                    flags[row] = true;
                    row = table.next(row);
                } while (row != JoinTable.END);
            }
        }
    }

    private void find(Chunk probe, Selection candidates) {
        table.find(index.words().ofProbe(probe, candidates, words), candidates, firsts);
    }

    private void expand(
            Chunk probe, Selection hits, boolean oneIsEnough, boolean[] done, Consumer<PairChunk> consumer) {
        int[] rows = hits.rows();
        int size = 0;
        for (int i = 0, count = hits.count(); i < count; i++) {
            int probeRow = rows[i];
            int buildRow = firsts[probeRow];
            do {
                probeRows[size] = probeRow;
                buildRows[size] = buildRow;
                size += done.length > 0 && done[buildRow] ? 0 : 1;
                if (size == Batch.CAPACITY) {
                    deliver(probe, size, consumer);
                    size = 0;
                    if (oneIsEnough && found[probeRow]) {
                        break;
                    }
                }
                buildRow = table.next(buildRow);
            } while (buildRow != JoinTable.END);
            if (done.length > 0 && i % 64 == 63) {
                worker.check();
            }
        }
        if (size > 0) {
            deliver(probe, size, consumer);
        }
    }

    private void deliver(Chunk probe, int size, Consumer<PairChunk> consumer) {
        worker.check();
        pairSelection.selectAll(size);
        pairs.begin(probe, probeRows, buildRows, pairSelection);
        if (condition != null) {
            condition.apply(pairs, pairSelection);
        }
        int[] rows = pairSelection.rows();
        for (int i = 0, count = pairSelection.count(); i < count; i++) {
            found[probeRows[rows[i]]] = true;
        }
        consumer.accept(pairs);
    }

    private void keepFound(Selection candidates) {
        int[] rows = candidates.rows();
        int[] kept = candidates.rowBuffer();
        int next = 0;
        for (int i = 0, count = candidates.count(); i < count; i++) {
            int row = rows[i];
            kept[next] = row;
            next += found[row] ? 1 : 0;
        }
        candidates.rowsChanged(next);
    }
}

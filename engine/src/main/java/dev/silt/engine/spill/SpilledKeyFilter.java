package dev.silt.engine.spill;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RuntimeFilter;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.concurrent.atomic.LongAccumulator;

/** A join filter for a build side on disk: a bit for each possible key if that is affordable, or else a Bloom filter. */
final class SpilledKeyFilter implements RuntimeFilter {
    private static final int KEYS_PER_BLOOM_WORD = 4;

    /** With more keys than this in a word, a Bloom filter turns too few rows away. */
    private static final int MAX_KEYS_PER_BLOOM_WORD = 24;

    private static final int MAX_WORDS = 1 << 26;

    private final long least;
    private final long greatest;
    private final boolean exact;

    /** Empty if only the range is known. */
    private final long[] words;

    SpilledKeyFilter(Spool build, int column, QueryContext scope) {
        LongAccumulator low = new LongAccumulator(Math::min, Long.MAX_VALUE);
        LongAccumulator high = new LongAccumulator(Math::max, Long.MIN_VALUE);
        build.into(_ -> chunk -> {
            Int64Vector keys = (Int64Vector) chunk.column(column);
            low.accumulate(keys.lowerBound());
            high.accumulate(keys.upperBound());
        });
        least = low.get();
        greatest = high.get();
        long affordable = Math.clamp(scope.budgetBytes() / 32 / Long.BYTES, 1, MAX_WORDS);
        long spanWords = ((greatest - least) >>> 6) + 1;
        long bloomWords = Long.highestOneBit(Math.clamp(2 * build.rows() / KEYS_PER_BLOOM_WORD, 1, affordable));
        exact = spanWords <= affordable;
        long size = exact ? spanWords : build.rows() / bloomWords > MAX_KEYS_PER_BLOOM_WORD ? 0 : bloomWords;
        scope.newAccount().resize(Long.BYTES * size);
        words = new long[(int) size];
        if (size > 0) {
            build.into(_ -> chunk -> add((Int64Vector) chunk.column(column)));
        }
    }

    @Override
    public boolean mayMatch(ValueRange range) {
        Int64Vector bounds = (Int64Vector) range.bounds();
        return range.mayHaveValues()
                && (bounds.isNull(ValueRange.MINIMUM) || bounds.get(ValueRange.MINIMUM) <= greatest)
                && (bounds.isNull(ValueRange.MAXIMUM) || bounds.get(ValueRange.MAXIMUM) >= least);
    }

    @Override
    public void narrow(ValueVector values, Selection selection) {
        long[] keys = ((Int64Vector) values).values();
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int next = 0;
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            kept[next] = row;
            next += !values.isNull(row) && mayContain(keys[row]) ? 1 : 0;
        }
        selection.rowsChanged(next);
    }

    @Override
    public boolean discardsNulls() {
        return true;
    }

    private synchronized void add(Int64Vector keys) {
        for (int row = 0; row < keys.size(); row++) {
            if (!keys.isNull(row)) {
                words[wordOf(keys.get(row))] |= bitsOf(keys.get(row));
            }
        }
    }

    private boolean mayContain(long key) {
        return key >= least && key <= greatest && (words.length == 0 || (bitsOf(key) & ~words[wordOf(key)]) == 0);
    }

    private int wordOf(long key) {
        return exact ? (int) ((key - least) >>> 6) : (int) (Hashes.mix(key) >>> Integer.SIZE) & (words.length - 1);
    }

    private long bitsOf(long key) {
        if (exact) {
            return 1L << (key - least);
        }
        long hash = Hashes.mix(key);
        return 1L << (hash >>> 20) | 1L << (hash >>> 26);
    }
}

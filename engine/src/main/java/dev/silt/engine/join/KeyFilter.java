package dev.silt.engine.join;

import dev.silt.engine.kernel.Selections;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.RuntimeFilter;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;

/** Drops the rows whose INT64 key is not among a build side's. It may keep some others. */
abstract sealed class KeyFilter implements RuntimeFilter permits KeyBitmap, BloomFilter {
    final long least;
    final long greatest;

    KeyFilter(KeySet keys) {
        least = keys.least();
        greatest = keys.greatest();
    }

    static KeyFilter of(KeySet keys, MemoryAccount memory) {
        return keys.isDense() ? new KeyBitmap(keys, memory) : new BloomFilter(keys, memory);
    }

    /** Whether there may be a key between two values, both within the keys' range. */
    abstract boolean mayHaveBetween(long from, long to);

    abstract void narrow(long[] values, Selection selection);

    /** Whether every value between these is a key. */
    boolean covers(long from, long to) {
        return false;
    }

    @Override
    public final boolean mayMatch(ValueRange range) {
        Int64Vector bounds = (Int64Vector) range.bounds();
        return range.mayHaveValues()
                && overlaps(
                        bounds.isNull(ValueRange.MINIMUM) ? Long.MIN_VALUE : bounds.get(ValueRange.MINIMUM),
                        bounds.isNull(ValueRange.MAXIMUM) ? Long.MAX_VALUE : bounds.get(ValueRange.MAXIMUM));
    }

    private boolean overlaps(long from, long to) {
        return from <= greatest && to >= least && mayHaveBetween(Math.max(from, least), Math.min(to, greatest));
    }

    @Override
    public final void narrow(ValueVector values, Selection selection) {
        Int64Vector longs = (Int64Vector) values;
        Selections.dropNulls(selection, values);
        if (!covers(longs.lowerBound(), longs.upperBound())) {
            narrow(longs.values(), selection);
        }
    }

    @Override
    public final boolean discardsNulls() {
        return true;
    }
}

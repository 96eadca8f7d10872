package dev.silt.engine.merge;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** New values of one column, with the same hints as a stored block has, so that operators keep their fast paths. */
public final class PendingValues {
    private static final int MAX_DICTIONARY_ENTRIES = 256;

    private final ValueVector values;
    // Made on demand. A race computes an immutable value twice.
    private @Nullable ValueRange range;

    PendingValues(ValueVector values) {
        this.values = values;
        if (values instanceof BytesVector text) {
            shareRepeats(text);
        } else if (values instanceof Int64Vector longs) {
            ValueRange exact = rangeOf(values);
            range = exact;
            if (exact.mayHaveValues()) {
                Int64Vector bounds = (Int64Vector) exact.bounds();
                longs.setBounds(bounds.get(ValueRange.MINIMUM), bounds.get(ValueRange.MAXIMUM));
            }
        }
    }

    public ValueVector values() {
        return values;
    }

    public ValueRange range() {
        ValueRange known = range;
        if (known == null) {
            known = rangeOf(values);
            range = known;
        }
        return known;
    }

    /** Makes {@code target} the rows from {@code from} up to {@code to}. Strings are shared, not copied. */
    public void slice(int from, int to, ValueVector target) {
        if (values instanceof BytesVector text) {
            BytesVector output = (BytesVector) target;
            output.reset(to - from);
            output.borrow(text.strings());
            System.arraycopy(text.codes(), from, output.codes(), 0, to - from);
            if (text.mayHaveNulls()) {
                System.arraycopy(text.nulls(), from, output.writableNulls(), 0, to - from);
            }
            return;
        }
        target.reset(0);
        target.appendRange(values, from, to);
        if (values instanceof Int64Vector longs) {
            ((Int64Vector) target).setBounds(longs.lowerBound(), longs.upperBound());
        }
    }

    private static ValueRange rangeOf(ValueVector values) {
        if (values instanceof BytesVector text && text.strings().isDictionary()) {
            BytesVector entries = new BytesVector(text.strings().count());
            entries.reset(text.strings().count());
            entries.borrow(text.strings());
            Arrays.setAll(entries.codes(), entry -> entry);
            return new ValueRange(ValueRange.of(entries, 0, entries.size()).bounds(), true, text.mayHaveNulls());
        }
        return ValueRange.of(values, 0, values.size());
    }

    /** Puts the vector in dictionary form, if it has few distinct strings. */
    private static void shareRepeats(BytesVector text) {
        int limit = Math.min(MAX_DICTIONARY_ENTRIES, text.size() / 2);
        ByteStrings source = text.strings();
        ByteStrings distinct = new ByteStrings(0, 0);
        int[] table = new int[4 * MAX_DICTIONARY_ENTRIES];
        int[] codes = new int[text.size()];
        for (int row = 0; row < codes.length; row++) {
            int entry = text.codes()[row];
            int slot = (int) (Hashes.ofBytes(source.data(), source.start(entry), source.length(entry)) >>> 32)
                    & (table.length - 1);
            while (table[slot] != 0 && distinct.compare(table[slot] - 1, source, entry) != 0) {
                slot = (slot + 1) & (table.length - 1);
            }
            if (table[slot] == 0) {
                if (distinct.count() == limit) {
                    return;
                }
                table[slot] = distinct.add(source, entry) + 1;
            }
            codes[row] = table[slot] - 1;
        }
        if (codes.length > 0) {
            distinct.markDictionary();
            text.borrow(distinct);
            System.arraycopy(codes, 0, text.codes(), 0, codes.length);
        }
    }
}

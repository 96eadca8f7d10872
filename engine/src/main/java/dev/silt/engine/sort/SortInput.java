package dev.silt.engine.sort;

import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;

/** Columns, and the keys by which their rows are to be sorted. */
record SortInput(List<ValueVector> columns, List<SortKey> keys) {
    /** The same order, with as many leading integer keys as fit in one word, which spares each tie a further read. */
    SortInput packed(int count) {
        List<ValueRange> ranges = new ArrayList<>();
        int bits = 0;
        while (count > 1 && keys.size() > 1 && ranges.size() < keys.size()) {
            ValueVector column = columns.get(keys.get(ranges.size()).column());
            if (!(column instanceof Int64Vector) || column.mayHaveNulls()) {
                break;
            }
            ValueRange range = ValueRange.of(column, 0, count);
            bits += width(range);
            if (bits >= Long.SIZE) {
                break;
            }
            ranges.add(range);
        }
        if (ranges.size() < 2) {
            return this;
        }
        Int64Vector words = new Int64Vector(count);
        words.reset(count);
        for (int key = 0; key < ranges.size(); key++) {
            append(keys.get(key), ranges.get(key), words.values());
        }
        List<ValueVector> extended = new ArrayList<>(columns);
        extended.add(words);
        List<SortKey> fewer = new ArrayList<>(List.of(SortKey.ascending(columns.size())));
        fewer.addAll(keys.subList(ranges.size(), keys.size()));
        return new SortInput(extended, fewer);
    }

    /** Shifts each word, and puts the distance of its row's value from the first in the key's order behind it. */
    private void append(SortKey key, ValueRange range, long[] words) {
        long[] values = ((Int64Vector) columns.get(key.column())).values();
        long flip = key.descending() ? -1 : 0;
        long first =
                ((Int64Vector) range.bounds()).get(key.descending() ? ValueRange.MAXIMUM : ValueRange.MINIMUM) ^ flip;
        int width = width(range);
        for (int row = 0; row < words.length; row++) {
            words[row] = words[row] << width | ((values[row] ^ flip) - first);
        }
    }

    private static int width(ValueRange range) {
        Int64Vector bounds = (Int64Vector) range.bounds();
        return Long.SIZE - Long.numberOfLeadingZeros(bounds.get(ValueRange.MAXIMUM) - bounds.get(ValueRange.MINIMUM));
    }
}

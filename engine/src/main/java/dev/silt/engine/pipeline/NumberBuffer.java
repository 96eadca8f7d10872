package dev.silt.engine.pipeline;

import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;

/** Collects values of a fixed width, in segments, so that growing copies nothing. */
final class NumberBuffer implements ColumnBuffer {
    private final List<ValueVector> segments = new ArrayList<>();
    private ValueVector open;
    private long sealedBytes;
    private long least = Long.MAX_VALUE;
    private long greatest = Long.MIN_VALUE;

    NumberBuffer(Layout layout) {
        open = ValueVector.create(layout, 0);
        segments.add(open);
    }

    @Override
    public void add(ValueVector values, Selection selection) {
        if (open.size() + selection.count() > StoredRows.MORSEL_ROWS) {
            sealedBytes += open.retainedBytes();
            open = ValueVector.create(open.layout(), StoredRows.MORSEL_ROWS);
            segments.add(open);
        }
        int start = open.size();
        if (selection.isAll()) {
            open.appendRange(values, 0, selection.count());
        } else {
            open.appendRows(values, selection.rows(), 0, selection.count());
        }
        if (open instanceof Int64Vector longs) {
            widenBounds(longs, start);
        }
    }

    private void widenBounds(Int64Vector added, int start) {
        long[] values = added.values();
        long low = least;
        long high = greatest;
        if (added.mayHaveNulls()) {
            for (int row = start; row < added.size(); row++) {
                low = Math.min(low, added.isNull(row) ? low : values[row]);
                high = Math.max(high, added.isNull(row) ? high : values[row]);
            }
        } else {
            for (int row = start, end = added.size(); row < end; row++) {
                low = Math.min(low, values[row]);
                high = Math.max(high, values[row]);
            }
        }
        least = low;
        greatest = high;
    }

    /** All the values end to end. An INT64 column that has any gets their exact bounds. */
    static ValueVector join(Layout layout, List<NumberBuffer> buffers, int count, boolean withNullRow) {
        ValueVector column = ValueVector.create(layout, count + 1);
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        for (NumberBuffer buffer : buffers) {
            buffer.segments.forEach(segment -> column.appendRange(segment, 0, segment.size()));
            least = Math.min(least, buffer.least);
            greatest = Math.max(greatest, buffer.greatest);
        }
        if (withNullRow) {
            column.appendNull();
        }
        if (column instanceof Int64Vector longs && least <= greatest) {
            longs.setBounds(least, greatest);
        }
        return column;
    }

    @Override
    public long retainedBytes() {
        return sealedBytes + open.retainedBytes();
    }
}

package dev.silt.engine.execution;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.RuntimeFilter;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;

/** One step of a merge join: the keys from {@code least} to {@code greatest}, both included. None is NULL. */
record KeyRange(long least, long greatest) implements RuntimeFilter {
    @Override
    public boolean mayMatch(ValueRange range) {
        Int64Vector bounds = (Int64Vector) range.bounds();
        return (bounds.isNull(ValueRange.MINIMUM) || bounds.get(ValueRange.MINIMUM) <= greatest)
                && (bounds.isNull(ValueRange.MAXIMUM) || bounds.get(ValueRange.MAXIMUM) >= least);
    }

    @Override
    public void narrow(ValueVector values, Selection selection) {
        Int64Vector keys = (Int64Vector) values;
        if (keys.lowerBound() >= least && keys.upperBound() <= greatest) {
            return;
        }
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = 0;
        for (int i = 0; i < selection.count(); i++) {
            int row = rows[i];
            kept[count] = row;
            count += keys.get(row) >= least && keys.get(row) <= greatest ? 1 : 0;
        }
        selection.rowsChanged(count);
    }

    @Override
    public boolean discardsNulls() {
        return true;
    }

    /** A scan is free to ignore a runtime filter, so this drops what it lets through. */
    Sink enforcedOn(int column, Sink sink) {
        return worker -> new Relay(sink.open(worker)) {
            @Override
            public void push(Chunk chunk) {
                narrow(chunk.column(column), chunk.selection());
                emit(chunk);
            }
        };
    }
}

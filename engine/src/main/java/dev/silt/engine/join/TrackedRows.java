package dev.silt.engine.join;

import dev.silt.engine.pipeline.Gather;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;

/** The build rows that a join outputs once the probe has told which of them match. */
final class TrackedRows extends LazyChunk {
    private final JoinSides sides;
    private final StoredRows build;
    private final boolean[] matched;
    private final int[] rows = new int[Batch.CAPACITY];
    private final Selection all = new Selection();

    TrackedRows(JoinSides sides, StoredRows build, boolean[] matched) {
        super(sides.outputTypes);
        this.sides = sides;
        this.build = build;
        this.matched = matched;
    }

    void push(int morsel, Operator output) {
        boolean wanted = sides.type == JoinType.SEMI;
        boolean everyRow = sides.type == JoinType.MARK;
        int row = morsel * StoredRows.MORSEL_ROWS;
        int end = Math.min(build.count(), row + StoredRows.MORSEL_ROWS);
        while (row < end) {
            int count = 0;
            for (; row < end && count < Batch.CAPACITY; row++) {
                rows[count] = row;
                count += everyRow || matched[row] == wanted ? 1 : 0;
            }
            if (count > 0) {
                all.selectAll(count);
                begin(all);
                output.push(this);
            }
        }
    }

    @Override
    protected ValueVector load(int index) {
        if (!sides.isFromInput(index)) {
            Int64Vector marks = (Int64Vector) buffer(index);
            marks.reset(all.size());
            for (int i = 0; i < all.size(); i++) {
                marks.values()[i] = matched[rows[i]] ? 1 : 0;
            }
            return marks;
        }
        return sides.isProbeColumn(index)
                ? nulls(index)
                : Gather.selected(build.column(sides.inputColumn(index)), rows, all, buffer(index));
    }
}

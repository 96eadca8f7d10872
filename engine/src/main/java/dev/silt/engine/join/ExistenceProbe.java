package dev.silt.engine.join;

import dev.silt.engine.kernel.Selections;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Probes for semi, anti and mark joins with the left rows, which stay in their places. */
final class ExistenceProbe extends Relay {
    private final JoinType type;
    private final int markColumn;
    private final Matcher matcher;
    private final UnknownMatches.@Nullable Search unknownMatches;
    private final Selection matched = new Selection();
    private final Selection unknown = new Selection();
    private final Int64Vector marks = new Int64Vector(0);

    ExistenceProbe(JoinSides sides, Matcher matcher, UnknownMatches.@Nullable Search unknownMatches, Operator next) {
        super(next);
        type = sides.type;
        markColumn = sides.outputTypes.size() - 1;
        this.matcher = matcher;
        this.unknownMatches = unknownMatches;
    }

    @Override
    public void push(Chunk probe) {
        Selection selection = probe.selection();
        if (type == JoinType.SEMI) {
            matcher.keepMatching(probe, selection);
            emit(probe);
            return;
        }
        matched.copyFrom(selection);
        matcher.keepMatching(probe, matched);
        unknown.selectNone(selection.size());
        if (unknownMatches != null) {
            unknown.copyFrom(selection);
            Selections.subtract(unknown, matched);
            unknownMatches.keepUnknown(probe, unknown);
        }
        if (type == JoinType.ANTI) {
            Selections.subtract(selection, matched);
            Selections.subtract(selection, unknown);
            emit(probe);
        } else {
            mark();
            emit(new Marked(probe, markColumn, marks));
        }
    }

    private void mark() {
        marks.reset(matched.size());
        Selections.toBooleans(matched, marks);
        int[] rows = unknown.rows();
        for (int i = 0; i < unknown.count(); i++) {
            marks.setNull(rows[i], true);
        }
    }

    private record Marked(Chunk rows, int markColumn, ValueVector marks) implements Chunk {
        @Override
        public Selection selection() {
            return rows.selection();
        }

        @Override
        public ValueVector column(int index) {
            return index == markColumn ? marks : rows.column(index);
        }
    }
}

package dev.silt.engine.join;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Gather;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import org.jspecify.annotations.Nullable;

/** Probe rows beside build rows. Where the probe rows stay in their places, their columns pass without a copy. */
final class PairChunk extends LazyChunk {
    private final JoinSides sides;
    private final StoredRows build;
    private Chunk probe = this;
    private int @Nullable [] probeRows;
    private int[] buildRows = {};

    PairChunk(JoinSides sides, StoredRows build) {
        super(sides.pairTypes);
        this.sides = sides;
        this.build = build;
    }

    /** Row {@code r} pairs probe row {@code fromProbe[r]}, or else {@code r}, with build row {@code fromBuild[r]}. */
    PairChunk begin(Chunk input, int @Nullable [] fromProbe, int[] fromBuild, Selection selection) {
        probe = input;
        probeRows = fromProbe;
        buildRows = fromBuild;
        begin(selection);
        return this;
    }

    int probeRow(int row) {
        return probeRows == null ? row : probeRows[row];
    }

    int buildRow(int row) {
        return buildRows[row];
    }

    @Override
    protected ValueVector load(int index) {
        int column = sides.inputColumn(index);
        if (!sides.isProbeColumn(index)) {
            return Gather.selected(build.column(column), buildRows, selection(), buffer(index));
        }
        return probeRows == null
                ? probe.column(column)
                : Gather.selected(probe.column(column), probeRows, selection(), buffer(index));
    }
}

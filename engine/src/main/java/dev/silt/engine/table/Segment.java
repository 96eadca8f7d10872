package dev.silt.engine.table;

import dev.silt.engine.merge.Overlay;
import dev.silt.engine.pdt.DeltaRange;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.storage.RowGroup;
import org.jspecify.annotations.Nullable;

/** A row group with its slice of the read layer, whose SIDs count from the group's first row. */
public final class Segment {
    private final RowGroup group;
    private final DeltaTree slice;
    private volatile @Nullable Overlay overlay;

    public Segment(RowGroup group, DeltaTree slice) {
        this.group = group;
        this.slice = slice;
    }

    public RowGroup group() {
        return group;
    }

    public DeltaTree slice() {
        return slice;
    }

    /** Rows after the slice is applied. */
    public int rowCount() {
        return group.rowCount() + slice.delta();
    }

    Overlay overlay() {
        Overlay flattened = overlay;
        if (flattened == null) {
            flattened = Overlay.NONE.with(DeltaRange.all(slice));
            overlay = flattened;
        }
        return flattened;
    }
}

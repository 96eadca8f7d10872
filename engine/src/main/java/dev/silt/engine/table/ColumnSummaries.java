package dev.silt.engine.table;

import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.pdt.Section;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;

/** What the planner may know about a column, from statistics and pending values, without reading a block. */
final class ColumnSummaries {
    private ColumnSummaries() {}

    static ValueRange range(LayeredRows rows, Column column) {
        ValueRange backfill = ValueRange.of(column.backfill(), 0, 1);
        ValueRange range = ValueRange.of(column.backfill(), 0, 0);
        for (Segment segment : rows.segments()) {
            ColumnChunk chunk = segment.group().chunk(column.id());
            if (segment.group().rowCount() > 0) {
                range = range.union(chunk == null ? backfill : chunk.range());
            }
        }
        for (Section section : sections(rows)) {
            ValueRange pending = section.range(column.id());
            if (pending != null) {
                range = range.union(pending);
            } else if (section.keys().length > 0 && (column.nullable() || backfill.mayHaveValues())) {
                // These may be inserts from before the column was added.
                range = range.union(backfill);
            }
        }
        return range;
    }

    static long distinctEstimate(LayeredRows rows, Column column) {
        DistinctSketch sketch = new DistinctSketch();
        long storedRows = 0;
        for (Segment segment : rows.segments()) {
            ColumnChunk chunk = segment.group().chunk(column.id());
            if (chunk != null) {
                sketch.merge(chunk.sketch());
                storedRows += segment.group().rowCount();
            }
        }
        // A small share of pending rows cannot move an estimate enough to pay for hashing them.
        if (rows.pendingChanges() > storedRows / 4) {
            for (Section section : sections(rows)) {
                ValueVector values = section.column(column.id());
                if (values != null) {
                    sketch.add(values, 0, values.size());
                }
            }
        }
        return Math.min(rows.rowCount(), Math.max(1, sketch.estimate()));
    }

    private static List<Section> sections(LayeredRows rows) {
        List<Section> sections = new ArrayList<>();
        for (DeltaTree layer : List.of(rows.write(), rows.trans())) {
            sections.addAll(layer.sections());
        }
        rows.segments().forEach(segment -> sections.addAll(segment.slice().sections()));
        return sections;
    }
}

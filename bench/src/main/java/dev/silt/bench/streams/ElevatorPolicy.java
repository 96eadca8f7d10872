package dev.silt.bench.streams;

import dev.silt.engine.buffer.Need;
import dev.silt.engine.buffer.ScanPolicy;
import dev.silt.engine.buffer.ScheduledScan;
import dev.silt.engine.buffer.Slice;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The baseline with one cursor for all: it sweeps the table, and keeps a row group until every scan has had it. */
final class ElevatorPolicy implements ScanPolicy {
    private long cursor;

    @Override
    public @Nullable Need nextToLoad(List<ScheduledScan> scans) {
        Need next = null;
        for (ScheduledScan scan : scans) {
            for (Need need : scan.needs()) {
                // Positions behind the cursor wrap around to the greatest distances.
                if (need.wantsLoad()
                        && (next == null
                                || Long.compareUnsigned(position(need) - cursor, position(next) - cursor) < 0)) {
                    next = need;
                }
            }
        }
        cursor = next == null ? cursor : position(next);
        return next;
    }

    @Override
    public Collection<Slice> slicesToLoad(Need need) {
        return SequentialPolicy.sharers(need)
                .flatMap(sharer -> sharer.slices().stream())
                .distinct()
                .toList();
    }

    @Override
    public @Nullable Need nextToUse(ScheduledScan scan) {
        return scan.needs().stream().filter(Need::isAvailable).findFirst().orElse(null);
    }

    @Override
    public double keep(Slice slice) {
        return slice.needs().stream().anyMatch(Need::isAvailable) ? EXEMPT : 0;
    }

    /** The least order key of the row group. */
    private static long position(Need need) {
        ColumnChunk keys = (ColumnChunk) need.slices().getFirst();
        return ((Int64Vector) keys.range().bounds()).get(ValueRange.MINIMUM);
    }
}

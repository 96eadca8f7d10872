package dev.silt.engine.table;

import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * The stored rows with the read layer applied: the image below the write layer. There is always a segment. A key
 * belongs to the last segment whose first stored key is not greater, or else to the first segment.
 */
final class Image {
    final List<Segment> segments;
    /** The position of each segment's first row, and the row count last. */
    final long[] starts;

    final long sliceEntries;
    final long sliceBytes;

    Image(List<Segment> parts, DeltaTree noChanges) {
        segments = parts.isEmpty() ? List.of(new Segment(RowGroup.EMPTY, noChanges)) : List.copyOf(parts);
        starts = new long[segments.size() + 1];
        long entries = 0;
        long bytes = 0;
        for (int i = 0; i < segments.size(); i++) {
            Segment segment = segments.get(i);
            starts[i + 1] = starts[i] + segment.rowCount();
            entries += segment.slice().entryCount();
            bytes += segment.slice().retainedBytes();
        }
        sliceEntries = entries;
        sliceBytes = bytes;
    }

    long rowCount() {
        return starts[segments.size()];
    }

    /** The segment of a key, which is known to be {@code earliest} or a later one. */
    int segmentOf(ValueVector[] keys, int row, int earliest) {
        int low = earliest;
        int high = segments.size() - 1;
        // Sorted keys mostly stay in their segment, so the next one is tried first.
        for (int middle = low + 1; low < high; middle = (low + high + 1) >>> 1) {
            if (Keys.compare(segments.get(middle).group().blockKeys(), 0, keys, row) <= 0) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /** The segment that holds the row at a position. */
    int segmentAt(long position) {
        int found = Arrays.binarySearch(starts, position);
        int segment = found >= 0 ? found : -found - 2;
        while (starts[segment + 1] == position) {
            segment++;
        }
        return segment;
    }
}

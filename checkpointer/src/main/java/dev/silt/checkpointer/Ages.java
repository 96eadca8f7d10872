package dev.silt.checkpointer;

import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import java.time.Duration;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Map;

/** Tells how long row groups have had pending changes, as far as the background thread has seen. */
final class Ages {
    private IdentityHashMap<RowGroup, Long> changedAtNanos = new IdentityHashMap<>();

    void observe(Collection<Table> tables) {
        IdentityHashMap<RowGroup, Long> changed = new IdentityHashMap<>();
        Long now = System.nanoTime();
        for (Table table : tables) {
            table.parts().forEach(rows -> observe(rows, now, changed));
        }
        changedAtNanos = changed;
    }

    boolean hasWaited(Segment segment, Duration time) {
        Long since = changedAtNanos.get(segment.group());
        return since != null && System.nanoTime() - since >= time.toNanos();
    }

    private void observe(LayeredRows rows, Long now, Map<RowGroup, Long> changed) {
        for (int index = 0; rows.pendingChanges() > 0 && index < rows.segments().size(); index++) {
            Segment segment = rows.segments().get(index);
            if (!segment.slice().isEmpty() || rows.writeEntries(index) > 0) {
                changed.put(segment.group(), changedAtNanos.getOrDefault(segment.group(), now));
            }
        }
    }
}

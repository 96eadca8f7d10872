package dev.silt.engine.table;

import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.vector.ValueVector;

/** Finds the positions of sort keys, which must come in rising order: one forward pass up through all layers. */
final class KeyResolver {
    private final Image image;
    private final StoredKeys stored;
    private final DeltaCursor write;
    private final DeltaCursor trans;
    private DeltaCursor slice;
    private int segment;
    private long position;
    private boolean found;

    KeyResolver(LayeredRows rows, int expectedKeys) {
        image = rows.image();
        stored = new StoredKeys(rows.sortColumns(), image.rowCount(), expectedKeys);
        stored.moveTo(image.segments.getFirst().group());
        write = rows.write().cursor();
        trans = rows.trans().cursor();
        slice = image.segments.getFirst().slice().cursor();
    }

    /** Returns whether a live row has this key. */
    boolean resolve(ValueVector[] keys, int row) {
        int next = image.segmentOf(keys, row, segment);
        if (next != segment) {
            segment = next;
            slice = image.segments.get(segment).slice().cursor();
            stored.moveTo(image.segments.get(segment).group());
        }
        found = stored.find(keys, row);
        position = stored.position();
        passThrough(slice, keys, row);
        position += image.starts[segment];
        passThrough(write, keys, row);
        passThrough(trans, keys, row);
        return found;
    }

    /** The RID of the first live row whose key is not smaller than the one last resolved. */
    long rid() {
        return position;
    }

    private void passThrough(DeltaCursor layer, ValueVector[] keys, int row) {
        if (layer.seekKeyBySid(position, keys, row)) {
            found = true;
        } else if (found && layer.isValid() && layer.sid() == position) {
            found = layer.kind() != EntryKind.DELETE;
        }
        position += layer.delta();
    }
}

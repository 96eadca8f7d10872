package dev.silt.engine.merge;

import dev.silt.engine.pdt.DeltaCursor;
import dev.silt.engine.pdt.DeltaRange;
import dev.silt.engine.pdt.EntryKind;
import dev.silt.engine.schema.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A stack of layers over one row group, with every position translated down to the stored rows: which are deleted,
 * which are patched, and which rows are inserted before which. No key is read or compared to make it.
 *
 * <p>It is immutable, and scans of one version share it. Under ingest nearly every query meets a new version, so it
 * holds positions only: values stay in the trees' value spaces.
 */
public final class Overlay {
    public static final Overlay NONE = new Overlay(null, Positions.NONE, Inserts.NONE, new Modifies(List.of()));

    private final @Nullable Overlay below;
    private final Positions deleted;
    private final Inserts inserts;
    private final Modifies modifies;
    private final Map<Integer, List<Patch>> patches = new ConcurrentHashMap<>();
    // Made on demand. A race computes an immutable value twice.
    private @Nullable Rids rids;

    private Overlay(@Nullable Overlay below, Positions deleted, Inserts inserts, Modifies modifies) {
        this.below = below;
        this.deleted = deleted;
        this.inserts = inserts;
        this.modifies = modifies;
    }

    /** This overlay with one more layer on top, whose SIDs are this overlay's RIDs. */
    public Overlay with(DeltaRange layer) {
        if (layer.size() == 0) {
            return this;
        }
        int[] insertRids = rids().inserts;
        int[] ghostRids = rids().ghosts;
        Ints newDeletes = new Ints(0);
        InsertsBuilder newInserts = new InsertsBuilder(inserts, layer);
        Modifies newModifies = new Modifies(layer.tree().sections());
        int passedInserts = 0;
        int passedGhosts = 0;
        for (DeltaCursor entry = layer.cursor(); entry.index() < layer.to(); entry.next()) {
            int rid = (int) (entry.sid() - layer.firstSid());
            while (insertRids[passedInserts] < rid) {
                passedInserts++;
            }
            while (ghostRids[passedGhosts] <= rid) {
                passedGhosts++;
            }
            int position = rid - passedInserts + passedGhosts;
            EntryKind kind = entry.kind();
            if (kind == EntryKind.INSERT) {
                newInserts.insert(passedInserts, position, entry);
            } else if (insertRids[passedInserts] == rid) {
                newInserts.change(passedInserts, entry);
            } else if (kind == EntryKind.DELETE) {
                newDeletes.add(position);
            } else {
                newModifies.add(position, entry);
            }
        }
        return new Overlay(this, deleted.union(newDeletes), newInserts.build(), newModifies);
    }

    /** Whether no layer has an entry for this group. */
    public boolean isEmpty() {
        return below == null;
    }

    public Positions deleted() {
        return deleted;
    }

    /** For each inserted row, in key order, the stored row that it precedes. */
    public Positions inserted() {
        return inserts.positions;
    }

    /** A column of the inserted rows. */
    public InsertedColumn insertedValues(Column column) {
        return inserts.column(column);
    }

    /** The changes to a column's stored values, to be applied in this order. */
    public List<Patch> patches(Column column) {
        if (below == null) {
            return List.of();
        }
        List<Patch> found = patches.get(column.id());
        if (found != null) {
            return found;
        }
        List<Patch> lower = below.patches(column);
        return patches.computeIfAbsent(column.id(), _ -> {
            List<Patch> stack = new ArrayList<>(lower);
            stack.addAll(modifies.patches(column));
            return List.copyOf(stack);
        });
    }

    private Rids rids() {
        Rids known = rids;
        if (known == null) {
            known = new Rids(inserts.positions, deleted);
            rids = known;
        }
        return known;
    }
}

package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.catalog.TableChange;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.pdt.Serialize;
import dev.silt.engine.table.Table;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The commits after some version. Links only point forward, so a commit is collected as soon as no open transaction
 * began before it. Used under the commit lock.
 */
final class History {
    private record Link(Commit commit, History rest) {}

    private @Nullable Link next;

    /** Records a commit at the end, and returns the history after it. */
    History append(Commit commit) {
        History rest = new History();
        next = new Link(commit, rest);
        return rest;
    }

    /** Moves a commit that was made against {@code base} past all that came since. The first committer wins. */
    Commit rebase(Commit commit, Catalog base) {
        List<TableChange> changes = new ArrayList<>(commit.tables());
        for (Link link = next; link != null; link = link.rest().next) {
            for (TableChange earlier : link.commit().tables()) {
                changes.replaceAll(
                        change -> change.tableId() == earlier.tableId() ? rebase(change, earlier, base) : change);
            }
            for (Commit.Property earlier : link.commit().properties()) {
                for (Commit.Property property : commit.properties()) {
                    if (property.namespace().equals(earlier.namespace())
                            && property.key().equals(earlier.key())) {
                        throw conflict("\"" + property.key() + "\"");
                    }
                }
            }
        }
        return new Commit(changes, commit.properties());
    }

    private static TableChange rebase(TableChange change, TableChange earlier, Catalog base) {
        if (change instanceof TableChange.Drop && !earlier.isStructural()) {
            return change;
        }
        Table table = base.find(change.tableId());
        String name = table == null ? "" : table.schema().name();
        if (change.isStructural() || earlier.isStructural()) {
            throw conflict("table \"" + name + "\"");
        }
        TableChange.Write write = (TableChange.Write) change;
        List<DeltaTree> deltas = new ArrayList<>();
        for (DeltaTree committed : ((TableChange.Write) earlier).deltas()) {
            DeltaTree rebased = Serialize.after(committed, write.deltas().get(deltas.size()));
            if (rebased == null) {
                throw conflict("the same row of table \"" + name + "\"");
            }
            deltas.add(rebased);
        }
        return write.withDeltas(deltas);
    }

    private static SiltException conflict(String what) {
        return new SiltException(
                ErrorCode.WRITE_CONFLICT,
                "another transaction changed " + what + " and committed first; run this one again");
    }
}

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
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What others have committed since a transaction began. Past a budget, only the names of what they changed are kept, so
 * the transaction can still read, and still write elsewhere. Used under the commit lock.
 */
final class Backlog {
    private final Set<Long> forgottenTables = new HashSet<>();
    private final Set<List<String>> forgottenProperties = new HashSet<>();

    /** Null until the transaction has its snapshot. */
    private volatile @Nullable History history;

    /** The one call that needs no lock. */
    void startAt(History start) {
        history = start;
    }

    @Nullable
    History history() {
        return history;
    }

    void limit(History end, long budgetBytes) {
        History start = history;
        if (start != null && start.bytesUntil(end) > budgetBytes) {
            start.forEach(commit -> {
                commit.tables().forEach(change -> forgottenTables.add(change.tableId()));
                commit.properties().forEach(property -> forgottenProperties.add(property.name()));
            });
            history = end;
        }
    }

    /** Moves a commit that was made against {@code base} past all that came since. The first committer wins. */
    Commit rebase(Commit commit, Catalog base) {
        List<TableChange> changes = new ArrayList<>(commit.tables());
        for (TableChange change : changes) {
            if (forgottenTables.contains(change.tableId())) {
                throw new SiltException(
                        ErrorCode.SNAPSHOT_TOO_OLD,
                        "too much was committed since this transaction began to check its changes to %s; run it again, and keep it shorter"
                                .formatted(describe(change, base)));
            }
        }
        commit.properties().stream()
                .filter(property -> forgottenProperties.contains(property.name()))
                .forEach(Backlog::refuse);
        Objects.requireNonNull(history).forEach(committed -> {
            for (TableChange earlier : committed.tables()) {
                changes.replaceAll(
                        change -> change.tableId() == earlier.tableId() ? rebase(change, earlier, base) : change);
            }
            for (Commit.Property earlier : committed.properties()) {
                for (Commit.Property property : commit.properties()) {
                    if (property.name().equals(earlier.name())) {
                        refuse(property);
                    }
                }
            }
        });
        return new Commit(changes, commit.properties());
    }

    private static TableChange rebase(TableChange change, TableChange earlier, Catalog base) {
        if (change instanceof TableChange.Drop && !earlier.isStructural()) {
            return change;
        }
        if (change.isStructural() || earlier.isStructural()) {
            throw conflict(describe(change, base));
        }
        TableChange.Write write = (TableChange.Write) change;
        List<DeltaTree> deltas = new ArrayList<>();
        for (DeltaTree committed : ((TableChange.Write) earlier).deltas()) {
            DeltaTree rebased = Serialize.after(committed, write.deltas().get(deltas.size()));
            if (rebased == null) {
                throw conflict("the same row of " + describe(change, base));
            }
            deltas.add(rebased);
        }
        return write.withDeltas(deltas);
    }

    private static String describe(TableChange change, Catalog base) {
        Table table = base.find(change.tableId());
        return "table \"" + (table == null ? "" : table.schema().name()) + "\"";
    }

    private static void refuse(Commit.Property property) {
        throw conflict("\"" + property.key() + "\"");
    }

    private static SiltException conflict(String what) {
        return new SiltException(
                ErrorCode.WRITE_CONFLICT,
                "another transaction changed " + what + " and committed first; run this one again");
    }
}

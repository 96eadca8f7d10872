package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.table.ChangeKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Interleaved transactions, with checkpoints under them, against a model of first-committer-wins by key and column. */
class IsolationTest {
    /** Stands for an insert, a delete or a move, which conflicts with any other change to its key. */
    private static final int WHOLE_ROW = -1;

    private static final class Open {
        Transaction transaction;
        ModelTable view;
        final List<ModelTable.Change> changes = new ArrayList<>();
        final Map<List<Object>, Set<Integer>> writes = new HashMap<>();
        boolean doomed;
        final List<Map<List<Object>, Set<Integer>>> committedMeanwhile = new ArrayList<>();
    }

    private int commits;
    private int conflicts;
    private int sharedRows;

    @Test
    void theFirstCommitterWinsAndDifferentColumnsBothCommit() {
        for (int seed = 0; seed < 80; seed++) {
            run(seed);
        }
        assertThat(commits).isGreaterThan(1000);
        assertThat(conflicts).isGreaterThan(100);
        assertThat(sharedRows).isGreaterThan(10);
    }

    private void run(int seed) {
        Workload workload = new Workload(seed, 8 + seed % 5 * 10);
        Random random = workload.random;
        DatabaseOptions options =
                Scenario.tinyOptions(new SimulatedDisk(), random, 4).withDeltaBytes(1 << 30);
        ModelTable model = new ModelTable(workload.schema("t"));
        try (Database database = Database.open(Scenario.FOLDER, options)) {
            database.write(transaction -> transaction.createTable(model.schema));
            List<Open> open = new ArrayList<>();
            for (int step = 0; step < 250; step++) {
                int choice = random.nextInt(10);
                if (open.isEmpty() || (choice < 3 && open.size() < 5)) {
                    Open begun = new Open();
                    begun.transaction = database.begin();
                    begun.view = model.copy();
                    open.add(begun);
                } else if (choice < 7) {
                    change(open.get(random.nextInt(open.size())), workload);
                } else if (choice < 9) {
                    Open ending = open.remove(random.nextInt(open.size()));
                    if (random.nextInt(5) == 0) {
                        TableChecks.assertMatches(ending.transaction, ending.view, workload);
                    }
                    commit(ending, open, model);
                } else {
                    Scenario.rewrite(database, random, () -> {});
                    database.maintenance().persist();
                }
            }
            open.forEach(left -> left.transaction.close());
        }
        try (Database database = Database.open(Scenario.FOLDER, options);
                Snapshot snapshot = database.snapshot()) {
            TableChecks.assertMatches(snapshot, model, workload);
        }
    }

    /** Changes a key that this transaction has not changed yet, so that the model need not collapse anything. */
    private static void change(Open open, Workload workload) {
        ModelTable view = open.view;
        ModelTable.Change change = workload.changes(view.schema, 40).getFirst();
        if (workload.random.nextBoolean()) {
            int kept = 3 + workload.random.nextInt(4);
            change.values()
                    .keySet()
                    .removeIf(id -> id != kept && !view.schema.primaryKey().contains(id));
        }
        List<Object> key = view.keyOf(change.values());
        if (open.writes.containsKey(key)) {
            return;
        }
        Map<Integer, Object> before = view.rows.get(key);
        if (Workload.apply(open.transaction, view, List.of(change)).isEmpty()) {
            return;
        }
        Map<Integer, Object> after = view.rows.get(key);
        List<Column> sortColumns = view.schema.sortColumns();
        Set<Integer> columns = new HashSet<>(change.values().keySet());
        sortColumns.forEach(column -> columns.remove(column.id()));
        if (before == null
                || after == null
                || !ModelTable.project(before, sortColumns).equals(ModelTable.project(after, sortColumns))) {
            columns.add(WHOLE_ROW);
        }
        open.writes.put(key, columns);
        open.changes.add(before == null ? new ModelTable.Change(ChangeKind.INSERT, after) : change);
    }

    private void commit(Open ending, List<Open> others, ModelTable model) {
        boolean shares = false;
        for (Map<List<Object>, Set<Integer>> earlier : ending.committedMeanwhile) {
            for (Map.Entry<List<Object>, Set<Integer>> write : ending.writes.entrySet()) {
                Set<Integer> theirs = earlier.get(write.getKey());
                shares |= theirs != null;
                ending.doomed |= theirs != null
                        && (theirs.contains(WHOLE_ROW)
                                || write.getValue().contains(WHOLE_ROW)
                                || !Collections.disjoint(theirs, write.getValue()));
            }
        }
        SiltException failure = catchThrowableOfType(SiltException.class, ending.transaction::commit);
        assertThat(failure == null ? null : failure.code()).isEqualTo(ending.doomed ? ErrorCode.WRITE_CONFLICT : null);
        if (ending.doomed) {
            conflicts++;
            return;
        }
        commits++;
        sharedRows += shares ? 1 : 0;
        ending.changes.forEach(change -> assertThat(model.apply(change)).isTrue());
        others.forEach(other -> other.committedMeanwhile.add(ending.writes));
    }
}

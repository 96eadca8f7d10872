package dev.silt.engine.database;

import dev.silt.engine.simulation.SimulatedDisk;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables under changes, rewrites and restarts, against a plain map; old snapshots must not notice any of it. */
class LayeredTableTest {
    private record Held(Snapshot snapshot, ModelTable model) {}

    private Database database;
    private ModelTable model;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("silt.test.seeds", 60));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void manySmallGroups(int seed) {
        run(seed, 20 + 10 * (seed % 40), 4 + seed % 30, 50, 60);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void groupsOfManyBlocks(int seed) {
        run(seed, 42_000, 36_000, 5, seed % 2 == 0 ? 9000 : 500);
    }

    private void run(int seed, int keys, int rowGroupRows, int steps, int batchRows) {
        Workload workload = new Workload(seed, keys);
        Random random = workload.random;
        DatabaseOptions options = Scenario.tinyOptions(new SimulatedDisk(), random, rowGroupRows);
        database = Database.open(Scenario.FOLDER, options);
        model = new ModelTable(workload.schema("t"));
        database.write(transaction -> {
            transaction.createTable(model.schema);
            Scenario.load(transaction, model, workload, keys * 9 / 10);
        });
        List<Held> held = new ArrayList<>();
        for (int step = 0; step < steps; step++) {
            boolean check = step == steps - 1 || random.nextInt(4) == 0;
            switch (random.nextInt(12)) {
                case 0, 1, 2 -> Scenario.rewrite(database, random, () -> transact(workload, batchRows, check));
                case 3 -> database.maintenance().persist();
                case 4 -> held.add(new Held(database.snapshot(), model.copy()));
                case 5 -> {
                    release(held, workload);
                    database.close();
                    database = Database.open(Scenario.FOLDER, options);
                }
                default -> transact(workload, batchRows, check);
            }
        }
        held.add(new Held(database.snapshot(), model));
        release(held, workload);
        database.close();
    }

    private void transact(Workload workload, int batchRows, boolean check) {
        try (Transaction transaction = database.begin()) {
            ModelTable draft = model.copy();
            for (int statements = 1 + workload.random.nextInt(3); statements > 0; statements--) {
                Scenario.statement(transaction, draft, workload, batchRows);
            }
            if (check) {
                TableChecks.assertMatches(transaction, draft, workload);
            }
            if (workload.random.nextInt(8) > 0) {
                transaction.commit();
                model = draft;
            }
        }
    }

    private static void release(List<Held> held, Workload workload) {
        for (Held old : held) {
            TableChecks.assertMatches(old.snapshot(), old.model(), workload);
            old.snapshot().close();
        }
        held.clear();
    }
}

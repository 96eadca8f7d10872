package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.simulation.SimulatedDisk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Power cuts, kills and I/O errors at any operation, recovery included. Afterwards the table must equal the model at
 * the offset that was committed with it, and that offset must be no older than the last acknowledged one.
 */
class CrashTest {
    @Test
    void everyAcknowledgedCommitSurvivesWithItsOffset() {
        for (int seed = 0; seed < Integer.getInteger("silt.test.schedules", 200); seed++) {
            Throwable failure = failureOf(seed, _ -> false);
            if (failure != null) {
                throw new AssertionError("schedule " + seed, failure);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {".log", ".rows", ".delta", "manifest.draft", "/tables", "/log", "/data"})
    void aMissingSyncIsCaught(String suffix) {
        Predicate<Path> skipped = path -> path.toString().endsWith(suffix);
        assertThat(IntStream.range(0, 200).anyMatch(seed -> failureOf(seed, skipped) != null))
                .isTrue();
    }

    private static Throwable failureOf(int seed, Predicate<Path> skippedSyncs) {
        return catchThrowable(() -> new Schedule(seed, skippedSyncs).run());
    }

    private static final class Schedule {
        private final Workload workload;
        private final Random random;
        /** The table after each commit, by offset; the last may not have been acknowledged. */
        private final List<ModelTable> states = new ArrayList<>();

        private SimulatedDisk disk = new SimulatedDisk();
        private int acknowledged = -1;

        Schedule(int seed, Predicate<Path> skippedSyncs) {
            workload = new Workload(seed, 60);
            random = workload.random;
            disk.ignoresSyncOf = skippedSyncs;
        }

        void run() {
            for (int life = 0; life < 5; life++) {
                disk.cutPowerAfter(random.nextInt(random.nextInt(4) == 0 ? 25 : 500));
                if (random.nextInt(3) == 0) {
                    disk.failAfter(random.nextInt(200), 1 + random.nextInt(4));
                }
                Throwable end = catchThrowable(this::live);
                if (end != null && !(end instanceof SimulatedDisk.PowerCut) && !isDiskFailure(end)) {
                    throw new AssertionError(end);
                }
                disk = random.nextInt(4) == 0 ? disk.afterKill() : disk.afterPowerCut(random);
            }
            recover().close();
        }

        private void live() {
            Database database = recover();
            while (database.writeFailure() == null) {
                try {
                    step(database);
                } catch (SiltException failure) {
                    assertThat(isDiskFailure(failure)).as("%s", failure).isTrue();
                    if (database.writeFailure() == null) {
                        // The database goes on, so the failed commit must have left no trace.
                        states.subList(acknowledged + 1, states.size()).clear();
                    }
                }
            }
        }

        private Database recover() {
            Database database = Database.open(Scenario.FOLDER, Scenario.tinyOptions(disk, random, 16));
            try (Snapshot snapshot = database.snapshot()) {
                int offset = Integer.parseInt(snapshot.properties("offsets").getOrDefault("t", "-1"));
                assertThat(offset).isBetween(acknowledged, states.size() - 1);
                acknowledged = offset;
                states.subList(offset + 1, states.size()).clear();
                if (offset < 0) {
                    assertThat(snapshot.tables()).isEmpty();
                } else {
                    TableChecks.assertMatches(snapshot, states.getLast(), workload);
                }
            }
            return database;
        }

        private void step(Database database) {
            switch (states.isEmpty() ? -1 : random.nextInt(6)) {
                case 0 -> Scenario.rewrite(database, random, () -> commit(database));
                case 1 -> database.maintenance().persist();
                default -> commit(database);
            }
        }

        private void commit(Database database) {
            database.write(transaction -> {
                ModelTable next;
                if (states.isEmpty() || random.nextInt(30) == 0) {
                    if (!states.isEmpty()) {
                        transaction.dropTable("t");
                    }
                    next = new ModelTable(workload.schema("t"));
                    transaction.createTable(next.schema);
                    Scenario.load(transaction, next, workload, 40);
                } else {
                    next = states.getLast().copy();
                    Scenario.statement(transaction, next, workload, 20);
                }
                transaction.putProperty("offsets", "t", Integer.toString(states.size()));
                states.add(next);
            });
            acknowledged = states.size() - 1;
        }

        private static boolean isDiskFailure(Throwable failure) {
            return failure instanceof SiltException coded && coded.code() == ErrorCode.STORAGE_FAILURE;
        }
    }
}

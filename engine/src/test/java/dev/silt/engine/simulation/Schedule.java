package dev.silt.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.Verification;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.table.Table;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * One seed's run of a workload: five lives of a database, with power cuts, kills, a full disk and I/O errors at any
 * operation, those of recovery included. A last life on a sound disk must work, verify, and leave no file over.
 */
public abstract class Schedule {
    public static final Path FOLDER = Path.of("/data");

    private static final int LIVES = 5;
    private static final int MAX_STEPS = 200;
    private static final int HEALTHY_STEPS = 4;

    protected final Random random;
    protected SimulatedDisk disk = new SimulatedDisk();

    protected Schedule(Random random) {
        this.random = random;
    }

    /** Runs {@code usualCount} schedules, or as many as the property {@code silt.test.schedules} says. */
    public static void runMany(int usualCount, IntFunction<Schedule> schedules) {
        int first = Integer.getInteger("silt.test.seed", 0);
        for (int seed = first; seed < first + Integer.getInteger("silt.test.schedules", usualCount); seed++) {
            Throwable failure = catchThrowable(schedules.apply(seed)::run);
            if (failure != null) {
                throw new AssertionError("the schedule of -Dsilt.test.seed=" + seed, failure);
            }
        }
    }

    /** Whether some schedule fails when these syncs do nothing. */
    public static boolean catches(Predicate<Path> skippedSyncs, IntFunction<Schedule> schedules) {
        return IntStream.range(0, 200).mapToObj(schedules).anyMatch(schedule -> {
            schedule.disk.ignoresSyncOf = skippedSyncs;
            return catchThrowable(schedule::run) != null;
        });
    }

    protected abstract DatabaseOptions options();

    /** Checks a database that has just been opened against the model, and goes on from there. */
    protected abstract void recovered(Database database);

    protected abstract void step(Database database);

    /** After a step that failed for the disk, while the database goes on. */
    protected abstract void stepFailed(Database database);

    /** Gives the disk a chance to get better. */
    protected final void waitForDisk() {
        if (random.nextBoolean()) {
            disk.heal();
        }
    }

    private void run() {
        for (int life = 0; life < LIVES; life++) {
            disk.cutPowerAfter(random.nextInt(random.nextInt(4) == 0 ? 25 : 600));
            try {
                live();
            } catch (SimulatedDisk.PowerCut _) {
                // The usual end.
            } catch (SiltException failure) {
                requireInjected(failure);
            }
            disk = random.nextInt(3) == 0 ? disk.afterKill() : disk.afterPowerCut(random);
        }
        try (Database database = Database.open(FOLDER, options())) {
            recovered(database);
            for (int step = 0; step < HEALTHY_STEPS; step++) {
                step(database);
            }
            database.maintenance().persist();
            assertThat(disk.files().stream().filter(file -> FileFormat.ROW_GROUP.numberOf(file) >= 0))
                    .containsExactlyInAnyOrderElementsOf(database.maintenance().tables().stream()
                            .flatMap(Table::files)
                            .map(DataFile::path)
                            .toList());
        }
        assertThat(Verification.of(disk, FOLDER).problems()).isEmpty();
        try (Database database = Database.open(FOLDER, options())) {
            recovered(database);
        }
    }

    private void live() {
        injectFault(8);
        Database database = Database.open(FOLDER, options());
        recovered(database);
        for (int step = 0; step < MAX_STEPS && database.writeFailure() == null; step++) {
            injectFault(50);
            try {
                step(database);
                if (random.nextInt(4) == 0) {
                    database.maintenance().tidy();
                }
            } catch (SiltException failure) {
                requireInjected(failure);
                if (database.writeFailure() == null) {
                    stepFailed(database);
                    waitForDisk();
                }
            }
            if (random.nextInt(60) == 0) {
                database.close();
                return;
            }
        }
    }

    private void injectFault(int rarity) {
        switch (random.nextInt(rarity)) {
            case 0, 1 -> disk.failAfter(random.nextInt(30), 1 + random.nextInt(3));
            case 2 -> disk.leaveFree(random.nextInt(3000), false);
            case 3 -> disk.leaveFree(random.nextInt(80_000), true);
            case 4 -> disk.failReadAfter(random.nextInt(10));
            default -> {}
        }
    }

    private void requireInjected(SiltException failure) {
        boolean ofDisk = failure.code() == ErrorCode.STORAGE_FAILURE || failure.code() == ErrorCode.DISK_FULL;
        if (!ofDisk || !disk.hasShownFault()) {
            throw failure;
        }
    }
}

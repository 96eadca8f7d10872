package dev.silt.engine.database;

import static dev.silt.engine.database.Numbers.SCHEMA;
import static dev.silt.engine.database.Numbers.loaded;
import static dev.silt.engine.database.Numbers.rewriteAll;
import static dev.silt.engine.database.Numbers.rows;
import static dev.silt.engine.database.Numbers.upsert;
import static dev.silt.engine.database.Scenario.FOLDER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.table.ChangeKind;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiskFaultTest {
    private SimulatedDisk disk = new SimulatedDisk();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFullDiskRefusesWritesServesReadsAndRecovers(boolean announced) {
        try (Database database = loaded(options(), 10)) {
            upsert(database, LongStream.of(1), _ -> -1);
            long pendingBytes = database.maintenance().deltaBytes();
            disk.leaveFree(100, announced);
            for (int attempt = 0; attempt < 200; attempt++) {
                assertFull(() -> upsert(database, LongStream.range(100, 104), _ -> 0));
            }
            assertFull(() -> rewriteAll(database));
            assertThat(rows(database)).hasSize(10);
            assertThat(database.writeFailure()).isNull();
            disk.heal();
            upsert(database, LongStream.of(100), _ -> 0);
            assertThat(rows(database)).hasSize(11);
            // The values of 200 attempts have not piled up in memory.
            assertThat(database.maintenance().deltaBytes()).isLessThan(pendingBytes + 4096);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFullDiskIsToldAlikeWhenTheLogsSealFindsItFirst(boolean announced) {
        try (Database database = loaded(options(), 10)) {
            upsert(database, LongStream.of(1), _ -> -1);
            disk.leaveFree(0, announced);
            database.maintenance().tidy();
            assertFull(() -> upsert(database, LongStream.of(100), _ -> 0));
            assertThat(database.maintenance().isDiskFull()).isTrue();
        }
    }

    @Test
    void aStartNeedsNoSpace() {
        upsert(loaded(options(), 10), LongStream.of(100), _ -> 0);
        disk = disk.afterKill();
        disk.leaveFree(0, true);
        try (Database database = Database.open(FOLDER, options())) {
            assertThat(rows(database)).hasSize(11);
        }
    }

    @Test
    void theReserveLetsADropMakeRoom() {
        try (Database database = loaded(options(), 20_000)) {
            database.write(transaction -> transaction.createTable(SCHEMA.withName("other")));
            Runnable write = () -> database.write(transaction ->
                    transaction.apply("other", Numbers.batch(ChangeKind.INSERT, LongStream.of(1), _ -> 0)));
            disk.leaveFree(10_000, true);
            assertFull(write);
            assertThat(database.maintenance().isDiskFull()).isTrue();
            database.write(transaction -> transaction.dropTable("t"));
            database.maintenance().persist();
            write.run();
        }
    }

    @Test
    void checkpointsThatFailLeaveNoFilesBehind() {
        try (Database database = loaded(options(), 10)) {
            upsert(database, LongStream.of(1), _ -> -1);
            disk.failsSyncOf = path -> path.endsWith("manifest.draft");
            for (int attempt = 0; attempt < 3; attempt++) {
                assertThatThrownBy(database.maintenance()::persist).hasMessageContaining("sync failed");
            }
            assertThat(disk.list(FOLDER.resolve("tables"))).hasSize(1);
        }
    }

    @Test
    void afterAFailedSyncNoWriteIsAcknowledgedEvenIfTheDiskGetsBetter() {
        try (Database database = loaded(options(), 10)) {
            failOneSync(database);
            assertThatThrownBy(() -> upsert(database, LongStream.of(101), _ -> 0))
                    .hasFieldOrPropertyWithValue("code", ErrorCode.STORAGE_FAILURE)
                    .hasMessageContaining("until Silt is restarted");
            assertThatThrownBy(database.maintenance()::persist).hasMessageContaining("until Silt is restarted");
            assertThat(rows(database)).hasSize(10);
        }
    }

    @Test
    void aRestartWritesAgainWhatAFailedSyncLeftOnlyInTheSystemsCache() {
        failOneSync(loaded(options(), 10));
        disk = disk.afterKill();
        upsert(Database.open(FOLDER, options()), LongStream.of(101), _ -> 0);
        disk = disk.afterPowerCut(new Random(1));
        try (Database database = Database.open(FOLDER, options())) {
            assertThat(rows(database)).hasSize(12);
        }
    }

    private void failOneSync(Database database) {
        disk.failsSyncOf = _ -> true;
        assertThatThrownBy(() -> upsert(database, LongStream.of(100), _ -> 0)).hasMessageContaining("sync failed");
        disk.failsSyncOf = _ -> false;
    }

    private static void assertFull(Runnable write) {
        assertThatThrownBy(write::run)
                .hasFieldOrPropertyWithValue("code", ErrorCode.DISK_FULL)
                .hasMessageContainingAll("is full", "free some space");
    }

    private DatabaseOptions options() {
        return DatabaseOptions.defaults().withFiles(disk);
    }
}

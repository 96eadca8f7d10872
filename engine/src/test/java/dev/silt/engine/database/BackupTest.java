package dev.silt.engine.database;

import static dev.silt.engine.database.Numbers.loaded;
import static dev.silt.engine.database.Numbers.rewriteAll;
import static dev.silt.engine.database.Numbers.rows;
import static dev.silt.engine.database.Numbers.upsert;
import static dev.silt.engine.database.Scenario.FOLDER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.silt.engine.backup.Archive;
import dev.silt.engine.backup.Restore;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.simulation.SimulatedDisk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackupTest {
    private final SimulatedDisk disk = new SimulatedDisk();
    private final DatabaseOptions options = DatabaseOptions.defaults().withFiles(disk);

    @TempDir
    Path folder;

    @Test
    void aBackupIsItsFirstMomentWhateverHappensWhileItIsWritten() throws IOException {
        for (int seed = 0; seed < 25; seed++) {
            Workload workload = new Workload(seed, 200);
            Random random = workload.random;
            ModelTable model = new ModelTable(workload.schema("t"));
            SimulatedDisk source = new SimulatedDisk();
            ModelTable expected;
            Path archive;
            try (Database database = Database.open(FOLDER, Scenario.tinyOptions(source, random, 16))) {
                database.write(transaction -> {
                    transaction.createTable(model.schema);
                    transaction.putProperty("offsets", "t", "before");
                    Scenario.load(transaction, model, workload, 100);
                });
                Runnable change =
                        () -> database.write(transaction -> Scenario.statement(transaction, model, workload, 20));
                for (int step = random.nextInt(12); step > 0; step--) {
                    change.run();
                }
                expected = model.copy();
                archive = save(database, () -> {
                    change.run();
                    database.write(transaction -> transaction.putProperty("offsets", "t", "after"));
                    Scenario.rewrite(database, random, () -> {});
                    database.maintenance().persist();
                });
            }
            SimulatedDisk target = new SimulatedDisk();
            assertThat(Restore.run(target, archive, FOLDER).rows()).isEqualTo(expected.rows.size());
            try (Database restored = Database.open(FOLDER, options.withFiles(target.afterPowerCut(random)));
                    Transaction transaction = restored.begin()) {
                assertThat(transaction.properties("offsets")).isEqualTo(Map.of("t", "before"));
                TableChecks.assertMatches(transaction, expected, workload);
                Scenario.statement(transaction, expected, workload, 20);
                TableChecks.assertMatches(transaction, expected, workload);
                transaction.commit();
            }
        }
    }

    @Test
    void theFilesThatABackupKeptAreFreedAfterIt() throws IOException {
        try (Database database = loaded(options, 40)) {
            save(database, () -> {
                upsert(database, LongStream.of(100), _ -> 1);
                rewriteAll(database);
                database.maintenance().persist();
            });
            assertThat(disk.list(FOLDER.resolve("tables"))).hasSize(1);
        }
    }

    @Test
    void aDamagedBlockFailsTheBackupAndLeavesNoArchive() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Database database = loaded(options, 40)) {
            disk.flipByte(disk.list(FOLDER.resolve("tables")).getFirst(), 17);
            assertThatThrownBy(() -> Archive.write(database, bytes)).hasMessageContainingAll("table \"t\"", "checksum");
        }
        Path archive = Files.write(folder.resolve("part.zip"), bytes.toByteArray());
        assertThatThrownBy(() -> Archive.open(archive).close()).hasMessageContaining("cut short");
    }

    @Test
    void aCutOrDamagedArchiveIsRefusedOrRestoredExactly() throws IOException {
        Path archive = sample();
        byte[] whole = Files.readAllBytes(archive);
        List<List<Object>> expected = restoredRows(archive);
        int refusals = 0;
        for (int position = 0; position < whole.length; position += 11) {
            Files.write(archive, Arrays.copyOf(whole, position));
            assertThatThrownBy(() -> restoredRows(archive)).hasMessageContaining("is not a sound backup");
            byte[] flipped = whole.clone();
            flipped[position] ^= 4;
            Files.write(archive, flipped);
            try {
                // Some of ZIP's fields, such as times, do not matter.
                assertThat(restoredRows(archive)).isEqualTo(expected);
            } catch (SiltException refusal) {
                assertThat(refusal).hasMessageContaining("is not a sound backup");
                refusals++;
            }
        }
        assertThat(refusals).isGreaterThan(whole.length / 11 / 2);
    }

    @Test
    void aRestoreThatIsInterruptedNeverLeavesAFolderWithOtherData() throws IOException {
        Path archive = sample();
        List<List<Object>> expected = restoredRows(archive);
        Random random = new Random(1);
        int refusals = 0;
        for (int operations = 0; operations < 60; operations++) {
            SimulatedDisk target = new SimulatedDisk();
            target.cutPowerAfter(operations);
            boolean finished = catchThrowable(() -> Restore.run(target, archive, FOLDER)) == null;
            try (Database database = Database.open(FOLDER, options.withFiles(target.afterPowerCut(random)));
                    Snapshot snapshot = database.snapshot()) {
                // Before its first file has a record, the folder is still a new one.
                if (operations > 8 || !snapshot.tables().isEmpty()) {
                    assertThat(rows(snapshot)).isEqualTo(expected);
                }
            } catch (SiltException refusal) {
                assertThat(refusal).hasMessageContaining("silt.manifest is damaged");
                assertThat(finished).isFalse();
                refusals++;
            }
        }
        assertThat(refusals).isBetween(10, 50);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"../outside", "tables/../../outside", "tables\\..\\outside", "silt.lock", "log/", "kafka/x"})
    void anEntryThatIsNoFileOfADataFolderIsRefused(String name) throws IOException {
        Path archive = folder.resolve("foreign.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
            zip.putNextEntry(new ZipEntry("silt.manifest"));
            zip.putNextEntry(new ZipEntry(name));
        }
        assertThatThrownBy(() -> Restore.run(new LocalFileSystem(false), archive, folder.resolve("data")))
                .hasMessageContaining("unexpected entry");
        assertThat(new LocalFileSystem(false).list(folder)).containsExactly(archive);
    }

    @Test
    void aFolderWithAnythingInItIsRefusedUntouched() throws IOException {
        Path archive = sample();
        assertThatThrownBy(() -> Restore.run(new LocalFileSystem(false), archive, folder))
                .hasMessageContaining("is not empty");
        assertThat(new LocalFileSystem(false).list(folder)).containsExactly(archive);
    }

    /** An archive with every kind of file. */
    private Path sample() throws IOException {
        try (Database database = loaded(options, 40)) {
            upsert(database, LongStream.of(3, 50), _ -> -1);
            database.maintenance().persist();
            upsert(database, LongStream.of(4), _ -> -1);
            return save(database, () -> {});
        }
    }

    private List<List<Object>> restoredRows(Path archive) {
        SimulatedDisk target = new SimulatedDisk();
        try {
            Restore.run(target, archive, FOLDER);
        } catch (SiltException refusal) {
            assertThat(target.files()).isEmpty();
            throw refusal;
        }
        try (Database database = Database.open(FOLDER, options.withFiles(target))) {
            return rows(database);
        }
    }

    /** Runs {@code meanwhile} as the first bytes are written. */
    private Path save(Database database, Runnable meanwhile) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] source, int offset, int length) {
                if (size() < 100) {
                    meanwhile.run();
                }
                super.write(source, offset, length);
            }
        };
        Archive.write(database, bytes);
        return Files.write(folder.resolve("backup.zip"), bytes.toByteArray());
    }
}

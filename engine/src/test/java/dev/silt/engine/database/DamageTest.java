package dev.silt.engine.database;

import static dev.silt.engine.database.Numbers.loaded;
import static dev.silt.engine.database.Numbers.rows;
import static dev.silt.engine.database.Numbers.upsert;
import static dev.silt.engine.database.Scenario.FOLDER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.simulation.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damage is reported, by a start or a read and by a verification, and is never returned as data. */
class DamageTest {
    private static final int SEAL_BYTES = 32;
    private static final Path FIRST_LOG = FileFormat.LOG.path(FOLDER.resolve("log"), 1);

    private SimulatedDisk disk = new SimulatedDisk();

    @Test
    void aFlippedByteAnywhereIsReportedWithItsFileAndTable() {
        fillEveryKindOfFile();
        for (Path file : disk.files()) {
            // The seal holds no data.
            int end = disk.bytesOf(file).length - (FileFormat.LOG.numberOf(file) < 0 ? 0 : SEAL_BYTES);
            for (int position = 0; position < end; position += 3) {
                disk.flipByte(file, position);
                assertReported(file, "byte " + position);
                disk.flipByte(file, position);
            }
        }
        assertThat(Verification.of(disk, FOLDER)).isEqualTo(new Verification(1, 41, 0, List.of()));
        assertThat(readEverything()).isEqualTo(41);
    }

    @Test
    void aMissingOrShortFileIsReported() throws IOException {
        fillEveryKindOfFile();
        for (Path file : disk.files()) {
            byte[] whole = disk.bytesOf(file);
            disk.delete(file);
            assertReported(file, "missing");
            // A log that ends early is a torn tail, to all appearances.
            int longest = FileFormat.LOG.numberOf(file) < 0 ? whole.length : FileFormat.HEADER_BYTES;
            for (int length = 0; length < longest; length += 5) {
                disk.put(file, Arrays.copyOf(whole, length));
                assertReported(file, "length " + length);
            }
            disk.put(file, whole);
        }
    }

    @Test
    void aLostLogIsNotTakenForAnEmptyDatabase() throws IOException {
        loaded(options(), 0).close();
        disk.delete(FIRST_LOG);
        assertReported(FIRST_LOG, "missing");
    }

    @Test
    void verifyingListsEveryDamagedFileUnderItsTablesPresentName() {
        try (Database database = loaded(options().withRowGroupRows(10), 40)) {
            database.write(transaction -> transaction.alterTable("t", Numbers.SCHEMA.withName("renamed")));
        }
        List<Path> groups = disk.list(FOLDER.resolve("tables"));
        disk.flipByte(groups.get(1), 17);
        disk.flipByte(groups.get(3), 17);
        assertThat(Verification.of(disk, FOLDER).problems())
                .hasSize(2)
                .satisfiesExactly(
                        first -> assertThat(first).startsWith("table \"renamed\": " + groups.get(1)),
                        second -> assertThat(second).startsWith("table \"renamed\": " + groups.get(3)));
    }

    @Test
    void verifyingFindsSoundFilesInTheWrongPlaces() {
        loaded(options().withRowGroupRows(10), 40).close();
        List<Path> groups = disk.list(FOLDER.resolve("tables"));
        disk.put(groups.get(2), disk.bytesOf(groups.get(0)));
        assertThat(Verification.of(disk, FOLDER).problems())
                .singleElement()
                .asString()
                .contains("table \"t\"", "row 20 is out of order");
    }

    @Test
    void damageInTheMiddleOfTheLogIsNotATornTail() {
        Database killed = loaded(options(), 0);
        upsert(killed, LongStream.of(1), _ -> 0);
        upsert(killed, LongStream.of(2), _ -> 0);
        disk = disk.afterKill();
        disk.flipByte(FIRST_LOG, 60);
        assertThatThrownBy(this::readEverything).hasMessageContaining("commit 1 at byte 16 is unreadable");
        disk.flipByte(FIRST_LOG, 60);
        disk.flipByte(FIRST_LOG, disk.bytesOf(FIRST_LOG).length - 1);
        Verification torn = Verification.of(disk, FOLDER);
        assertThat(torn.problems()).isEmpty();
        assertThat(torn.tornBytes()).isPositive();
        assertThat(readEverything()).isEqualTo(1);
    }

    @Test
    void damageToTheLastCommitIsNotATornTailOnceTheLogHasBeenIdle() {
        Database killed = loaded(options(), 0);
        upsert(killed, LongStream.of(1), _ -> 0);
        int lastByte = disk.bytesOf(FIRST_LOG).length - 1;
        killed.maintenance().tidy();
        disk = disk.afterKill();
        disk.flipByte(FIRST_LOG, lastByte);
        assertThatThrownBy(this::readEverything).hasMessageContaining("commit 2 at byte");
    }

    @Test
    void aFolderInUseOrOfANewerFormatIsRefused(@TempDir Path folder) throws IOException {
        try (Database _ = Database.open(folder, DatabaseOptions.defaults())) {
            assertThatThrownBy(() -> Database.open(folder, DatabaseOptions.defaults()))
                    .hasMessageContaining("another Silt is using");
            assertThatThrownBy(() -> Verification.of(new LocalFileSystem(false), folder))
                    .hasMessageContaining("another Silt is using");
        }
        Path manifest = folder.resolve("silt.manifest");
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(manifest)).putInt(8, 2);
        Files.write(
                manifest,
                bytes.putInt(12, FileFormat.checksum(bytes.array(), 0, 12)).array());
        assertThatThrownBy(() -> Database.open(folder, DatabaseOptions.defaults()))
                .hasMessageContaining("has format 2");
        assertThatThrownBy(() -> Verification.of(new LocalFileSystem(false), folder))
                .hasMessageContaining("has format 2");
        assertThat(manifest).hasBinaryContent(bytes.array());
    }

    private void fillEveryKindOfFile() {
        try (Database database = loaded(options(), 40)) {
            upsert(database, LongStream.of(3, 50), _ -> -1);
            database.maintenance().persist();
            upsert(database, LongStream.of(4), _ -> -1);
        }
        assertThat(disk.files()).hasSize(4);
    }

    private void assertReported(Path file, String damage) {
        String expected = (file.getParent().endsWith("tables") ? "table \"t\": " : "") + file + " is damaged";
        Map<Path, String> before = contents();
        assertThat(Verification.of(disk, FOLDER).problems())
                .as("%s, %s", file, damage)
                .singleElement()
                .asString()
                .startsWith(expected);
        SiltException failure = catchThrowableOfType(SiltException.class, this::readEverything);
        assertThat(failure).as("%s, %s", file, damage).hasMessageStartingWith(expected);
        assertThat(failure.code()).isEqualTo(ErrorCode.CORRUPT_DATA);
        assertThat(contents()).isEqualTo(before);
    }

    private Map<Path, String> contents() {
        Map<Path, String> contents = new TreeMap<>();
        disk.files().forEach(file -> contents.put(file, HexFormat.of().formatHex(disk.bytesOf(file))));
        return contents;
    }

    private DatabaseOptions options() {
        return DatabaseOptions.defaults().withFiles(disk);
    }

    private int readEverything() {
        try (Database database = Database.open(FOLDER, options())) {
            return rows(database).size();
        }
    }
}

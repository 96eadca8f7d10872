package dev.silt.engine.database;

import static dev.silt.engine.database.Scenario.FOLDER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.mutation.annotation.NotNull;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.log.WriteAheadLog;
import dev.silt.engine.pdt.DeltaFormat;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Puts any bytes in the place of one part of a small folder, with the checksum that they need to reach their decoder.
 * Verifying must then report damage; or else the folder must open, and be good to read, rewrite and save again.
 */
class FolderFuzzTest {
    private static final int RECORD_HEADER_BYTES = 32;
    private static final SimulatedDisk SAMPLE = sample();
    private static final Path MANIFEST = new DataFolder(FOLDER).manifest();
    private static final Path LOG = find(FileFormat.LOG);
    private static final Path DELTA = find(FileFormat.DELTA);
    private static final Path ROW_GROUP = find(FileFormat.ROW_GROUP);

    static Stream<byte[]> manifests() throws IOException {
        return Stream.of(lastFrame(MANIFEST));
    }

    static Stream<byte[]> slices() throws IOException {
        return Stream.of(lastFrame(DELTA));
    }

    static Stream<byte[]> trailers() throws IOException {
        return Stream.of(lastFrame(ROW_GROUP));
    }

    static Stream<byte[]> logs() {
        return Stream.of(SAMPLE.bytesOf(LOG));
    }

    /** The log has one record, and its seal. */
    static Stream<byte[]> commits() {
        byte[] log = SAMPLE.bytesOf(LOG);
        return Stream.of(Arrays.copyOfRange(
                log, FileFormat.HEADER_BYTES + RECORD_HEADER_BYTES, log.length - RECORD_HEADER_BYTES));
    }

    @MethodSource("manifests")
    @FuzzTest(maxDuration = "2m")
    void manifest(byte @NotNull [] payload) throws IOException {
        checkWithLastFrame(MANIFEST, payload);
    }

    @MethodSource("slices")
    @FuzzTest(maxDuration = "2m")
    void delta(byte @NotNull [] payload) throws IOException {
        checkWithLastFrame(DELTA, payload);
    }

    @MethodSource("trailers")
    @FuzzTest(maxDuration = "2m")
    void rowGroup(byte @NotNull [] payload) throws IOException {
        checkWithLastFrame(ROW_GROUP, payload);
    }

    @MethodSource("commits")
    @FuzzTest(maxDuration = "2m")
    void commit(byte @NotNull [] payload) throws IOException {
        ByteSink record = new ByteSink();
        record.write(payload);
        ByteSink log = new ByteSink();
        log.write(FileFormat.LOG.header());
        WriteAheadLog.writeSealed(log, FileFormat.LOG.numberOf(LOG), record);
        check(LOG, Arrays.copyOf(log.array(), log.size()));
    }

    /** The framing itself, so here no checksum is mended. */
    @MethodSource("logs")
    @FuzzTest(maxDuration = "2m")
    void log(byte @NotNull [] file) {
        check(LOG, file);
    }

    @Test
    void aHugeColumnIdIsDamageAndAllocatesNothing() throws IOException {
        ByteSink slice = new ByteSink();
        // One sort column, and one section of no rows and one column.
        for (int number : new int[] {1, 1, 1, 0, 1, Integer.MAX_VALUE - 16}) {
            slice.writeInt(number);
        }
        PlainFormat.writeVector(slice, new Int64Vector(0));
        slice.writeInt(0);
        assertThatThrownBy(() -> DeltaFormat.read(new ByteSource(slice.array(), slice.size())))
                .hasMessage("a column id is out of range");
    }

    private static void checkWithLastFrame(Path file, byte[] payload) throws IOException {
        byte[] whole = SAMPLE.bytesOf(file);
        ByteSink changed = new ByteSink();
        changed.write(whole, 0, whole.length - lastFrame(file).length - FileFormat.FRAME_END_BYTES);
        FileFormat.writeFrame(changed, payload, payload.length);
        check(file, Arrays.copyOf(changed.array(), changed.size()));
    }

    private static void check(Path file, byte[] bytes) {
        SimulatedDisk disk = new SimulatedDisk();
        SAMPLE.files().forEach(path -> disk.put(path, path.equals(file) ? bytes : SAMPLE.bytesOf(path)));
        Verification verified;
        try {
            verified = Verification.of(disk, FOLDER);
        } catch (SiltException refusal) {
            assertThat(refusal.code()).isEqualTo(ErrorCode.UNSUPPORTED);
            assertThat(refusal).hasMessageContaining("has format");
            return;
        }
        if (Arrays.equals(bytes, SAMPLE.bytesOf(file))) {
            assertThat(verified.problems()).isEmpty();
        }
        if (verified.problems().isEmpty()) {
            use(disk);
            assertThat(Verification.of(disk, FOLDER))
                    .isEqualTo(new Verification(verified.tables(), verified.rows(), 0, List.of()));
        }
    }

    private static void use(SimulatedDisk disk) {
        try (Database database =
                Database.open(FOLDER, DatabaseOptions.defaults().withFiles(disk))) {
            for (Table table : List.copyOf(database.maintenance().tables())) {
                table.schema().columns().forEach(table::range);
                database.maintenance().propagate(table.id());
                for (int part = 0; part < table.parts().size(); part++) {
                    database.maintenance()
                            .rewrite(table.id(), part, segments -> List.of(new Maintenance.Run(0, segments.size())));
                }
            }
            database.maintenance().persist();
        }
    }

    /** A table with an index and every layout, whose changes of every kind are in a delta file and in the log. */
    private static SimulatedDisk sample() {
        TableSchema schema = TableSchema.create(
                "t",
                List.of(
                        Column.of("k", DataType.BIGINT),
                        Column.of("s", DataType.VARCHAR),
                        Column.of("d", DataType.DOUBLE),
                        Column.of("w", DataType.decimal(30, 2))),
                List.of("k"),
                List.of("s"));
        SimulatedDisk disk = new SimulatedDisk();
        try (Database database =
                Database.open(FOLDER, DatabaseOptions.defaults().withFiles(disk))) {
            database.write(transaction -> {
                transaction.createTable(schema);
                BulkLoad load = transaction.load("t");
                load.add(Workload.batch(
                        schema,
                        Stream.of(1L, 2L, 3L, 4L, 5L)
                                .map(key -> new ModelTable.Change(ChangeKind.INSERT, Map.of(1, key, 2, "s" + key)))
                                .toList()));
                load.finish();
            });
            database.write(transaction -> change(transaction, schema, 1));
            database.maintenance().persist();
            database.write(transaction -> {
                change(transaction, schema, 3);
                transaction.alterTable("t", schema.withColumnAdded(Column.of("n", DataType.INTEGER)));
                transaction.putProperty("offsets", "t", "1");
            });
        }
        return disk;
    }

    private static void change(Transaction transaction, TableSchema schema, long key) {
        transaction.apply(
                "t",
                Workload.batch(
                        schema,
                        List.of(
                                new ModelTable.Change(ChangeKind.DELETE, Map.of(1, key)),
                                new ModelTable.Change(ChangeKind.UPDATE, Map.of(1, key + 1, 3, 0.5)),
                                new ModelTable.Change(ChangeKind.INSERT, Map.of(1, key + 10, 2, "s2" + key)))));
    }

    private static Path find(FileFormat format) {
        return SAMPLE.files().stream()
                .filter(file -> format.numberOf(file) >= 0)
                .findFirst()
                .orElseThrow();
    }

    private static byte[] lastFrame(Path file) throws IOException {
        return FileFormat.readFrame(SAMPLE, file, SAMPLE.size(file));
    }
}

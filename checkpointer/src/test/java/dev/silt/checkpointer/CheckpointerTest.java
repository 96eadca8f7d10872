package dev.silt.checkpointer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointerTest {
    private static final TableSchema SCHEMA = TableSchema.create(
            "t", List.of(Column.of("k", DataType.BIGINT), Column.of("v", DataType.BIGINT)), List.of("k"), List.of());
    private static final Duration NEVER = Duration.ofDays(1);
    private static final CheckpointPolicy BY_CHANGES =
            new CheckpointPolicy(0.3, 10, Duration.ZERO, 1, Long.MAX_VALUE, NEVER);

    private final Map<Long, Long> model = new TreeMap<>();
    private long nextValue;
    private Database database;
    private Checkpointer checkpointer;

    @TempDir
    Path folder;

    @AfterEach
    void reopenedDatabaseEqualsTheModel() {
        checkpointer.close();
        database.close();
        database = Database.open(folder, DatabaseOptions.defaults());
        assertThat(contents()).isEqualTo(model);
        database.close();
    }

    @Test
    void rewritesOnlyTheGroupsThatAreWorthIt() {
        open(BY_CHANGES, 1 << 30);
        List<RowGroup> before = table().rows().groups();
        change(ChangeKind.UPSERT, LongStream.concat(LongStream.range(900, 990), LongStream.of(5, 205)));
        settle();

        List<RowGroup> after = table().rows().groups();
        assertThat(after.subList(0, 9)).isEqualTo(before.subList(0, 9));
        assertThat(after.getLast()).isNotSameAs(before.getLast());
        assertThat(table().pendingChanges()).isEqualTo(2);
    }

    @Test
    void aHotGroupIsRewrittenThoughTheTableAsAWholeHasFewChanges() {
        open(BY_CHANGES, 1 << 30);
        change(ChangeKind.UPSERT, LongStream.range(900, 940));
        settle();
        assertThat(table().pendingChanges()).isZero();
    }

    @Test
    void changesToStoredRowsWaitForMoreWhileNewRowsDoNot() {
        open(new CheckpointPolicy(0.3, 10, NEVER, 1, Long.MAX_VALUE, NEVER), 1 << 30);
        change(ChangeKind.UPSERT, LongStream.concat(LongStream.range(0, 100), LongStream.range(1000, 1100)));
        database.maintenance().persist();

        settle();

        assertThat(table().pendingChanges()).isEqualTo(100);
        assertThat(table().rows().segments().getFirst().slice().entryCount()).isEqualTo(100);
    }

    @Test
    void splitsGrownGroupsAndMergesShrunkenOnes() {
        open(BY_CHANGES, 1 << 30);
        change(ChangeKind.UPSERT, LongStream.range(1000, 1300));
        change(ChangeKind.DELETE, LongStream.range(0, 500).filter(key -> key % 5 != 0));
        change(ChangeKind.DELETE, LongStream.range(600, 700));
        checkpointer.checkpoint("t");

        assertThat(table().pendingChanges()).isZero();
        assertThat(table().rows().groups()).allMatch(group -> group.rowCount() >= 50 && group.rowCount() <= 150);
        assertThat(database.maintenance().logBytes()).isZero();
    }

    @Test
    void aLongLogIsCutWithoutRewritingSparseChanges() {
        open(new CheckpointPolicy(0.3, 10, Duration.ZERO, 1, 4000, NEVER), 1 << 30);
        List<RowGroup> before = table().rows().groups();
        for (int commit = 0; commit < 60; commit++) {
            change(ChangeKind.UPSERT, LongStream.of(commit % 10 * 100L));
        }
        assertThat(database.maintenance().logBytes()).isGreaterThan(4000);
        settle();

        assertThat(database.maintenance().logBytes()).isZero();
        assertThat(table().rows().groups()).isEqualTo(before);
        assertThat(table().pendingChanges()).isEqualTo(10);
    }

    @Test
    void memoryPressureRewritesGroupsBelowTheThreshold() {
        open(new CheckpointPolicy(0.3, 10, Duration.ZERO, 0.5, Long.MAX_VALUE, NEVER), 4000);
        for (int first = 0; first < 10; first++) {
            change(ChangeKind.UPSERT, LongStream.iterate(first, key -> key < 1000, key -> key + 50));
        }
        assertThat(database.awaitDeltaRoom(Duration.ZERO)).isFalse();
        settle();

        assertThat(database.awaitDeltaRoom(Duration.ZERO)).isTrue();
        assertThat(table().pendingChanges()).isBetween(1L, 100L);
    }

    @Test
    void aSettledTableIsRewrittenAtLowerThresholds() {
        open(new CheckpointPolicy(0.3, 10, Duration.ZERO, 1, Long.MAX_VALUE, Duration.ZERO), 1 << 30);
        change(ChangeKind.UPSERT, LongStream.of(1, 2, 3, 4, 500));
        settle();
        assertThat(table().pendingChanges()).isEqualTo(1);
    }

    @Test
    void writersAndReadersGoOnBesideTheBackgroundThread() {
        open(new CheckpointPolicy(0.1, 5, Duration.ZERO, 0.5, 20_000, Duration.ofMillis(20)), 20_000);
        checkpointer.start();
        CompletableFuture<Void> writer = CompletableFuture.runAsync(
                () -> {
                    Random random = new Random(1);
                    for (int commit = 0; commit < 300; commit++) {
                        assertThat(database.awaitDeltaRoom(Duration.ofMinutes(1)))
                                .isTrue();
                        change(ChangeKind.UPSERT, random.longs(20, 0, 1000));
                    }
                },
                Thread.ofPlatform()::start);
        for (int read = 0; !writer.isDone(); read++) {
            assertThat(contents().size()).isEqualTo(1000);
            if (read % 500 == 499) {
                checkpointer.checkpoint();
            }
        }
        writer.join();
        assertThat(checkpointer.failure()).isNull();
    }

    private void open(CheckpointPolicy policy, long deltaBytes) {
        database = Database.open(
                folder, DatabaseOptions.defaults().withRowGroupRows(100).withDeltaBytes(deltaBytes));
        checkpointer = new Checkpointer(database, policy);
        database.write(transaction -> transaction.createTable(SCHEMA));
        change(ChangeKind.UPSERT, LongStream.range(0, 1000));
        checkpointer.checkpoint();
        assertThat(table().rowGroupCount()).isEqualTo(10);
    }

    private void settle() {
        for (int steps = 0; checkpointer.step(); steps++) {
            assertThat(steps).isLessThan(50);
        }
    }

    private void change(ChangeKind kind, LongStream keys) {
        ChangeBatch batch = new ChangeBatch(SCHEMA);
        keys.forEach(key -> {
            ((Int64Vector) batch.vector(0)).append(key);
            ((Int64Vector) batch.vector(1)).append(++nextValue);
            batch.endRow(kind);
            model.compute(key, (_, _) -> kind == ChangeKind.DELETE ? null : nextValue);
        });
        database.write(transaction -> transaction.apply("t", batch));
    }

    private Table table() {
        try (Snapshot snapshot = database.snapshot()) {
            return snapshot.table("t");
        }
    }

    private Map<Long, Long> contents() {
        Map<Long, Long> rows = new TreeMap<>();
        try (Snapshot snapshot = database.snapshot()) {
            Table table = snapshot.table("t");
            new TableScan(table, new ScanRequest(table.schema().columns(), List.of(), false))
                    .forEachDense((vectors, count) -> {
                        for (int row = 0; row < count; row++) {
                            Long old =
                                    rows.put(((Int64Vector) vectors[0]).get(row), ((Int64Vector) vectors[1]).get(row));
                            if (old != null) {
                                throw new AssertionError("a key came twice");
                            }
                        }
                    });
        }
        return rows;
    }
}

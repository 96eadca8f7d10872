package dev.silt.engine.database;

import static dev.silt.engine.database.Numbers.KEY;
import static dev.silt.engine.database.Numbers.SCHEMA;
import static dev.silt.engine.database.Numbers.VALUE;
import static dev.silt.engine.database.Numbers.batch;
import static dev.silt.engine.database.Numbers.loaded;
import static dev.silt.engine.database.Numbers.rewriteAll;
import static dev.silt.engine.database.Numbers.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.buffer.CachedBlock;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Values;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DatabaseTest {
    private final SimulatedDisk disk = new SimulatedDisk();
    private final DatabaseOptions options = DatabaseOptions.defaults().withFiles(disk);

    @Test
    void aScanWithChangesPendingInEveryLayerLoadsNoKeyBlock() {
        try (Database database = loaded(options, 50_000)) {
            upsert(database, LongStream.range(0, 1000).map(i -> i * 53), _ -> -1);
            database.maintenance().persist();
            upsert(database, LongStream.of(7, 9, 60_001), _ -> -1);
        }
        try (Database database = Database.open(Scenario.FOLDER, options);
                Transaction transaction = database.begin()) {
            // A key beyond the last needs no search, so that the trans layer gets an entry and still nothing is cached.
            transaction.apply("t", batch(ChangeKind.INSERT, LongStream.of(1_000_000), _ -> -1));
            Table table = transaction.table("t");
            assertThat(table.rows().readEntries()).isEqualTo(1000);
            assertThat(table.rows().write().entryCount()).isEqualTo(3);
            for (boolean ordered : new boolean[] {false, true}) {
                assertThat(TableChecks.rows(table, List.of(VALUE), List.of(), ordered))
                        .filteredOn(row -> row.equals(List.of(-1L)))
                        .hasSize(1004);
            }
            assertThat(blocks(table, VALUE)).isNotEmpty().allMatch(CachedBlock::isCached);
            assertThat(blocks(table, KEY)).isNotEmpty().noneMatch(CachedBlock::isCached);
        }
    }

    @Test
    void pruningSkipsBlocksButFindsAPendingValue() {
        try (Database database = loaded(options, 100_000)) {
            upsert(database, LongStream.of(90_000), _ -> 10);
            upsert(database, LongStream.of(10), _ -> 11);
            try (Snapshot snapshot = database.snapshot()) {
                TableChecks.Equals filter = new TableChecks.Equals(VALUE, 10L);
                assertThat(TableChecks.rows(snapshot.table("t"), List.of(KEY, VALUE), List.of(filter), false))
                        .containsExactly(List.of(90_000L, 10L));
                TableScan scan =
                        new TableScan(snapshot.table("t"), new ScanRequest(List.of(VALUE), List.of(filter), false));
                scan.forEachDense((_, _) -> {});
                assertThat(scan.blocksRead()).isEqualTo(2);
                assertThat(scan.blocksSkipped()).isEqualTo(5);
            }
        }
    }

    @Test
    void theCacheStaysWithinItsBudget() {
        DatabaseOptions small = options.withCacheBytes(300_000);
        try (Database database = loaded(small, 200_000);
                Snapshot snapshot = database.snapshot()) {
            assertThat(TableChecks.rows(snapshot.table("t"), SCHEMA.columns(), List.of(), false)
                            .size())
                    .isEqualTo(200_000);
            assertThat(small.meters().get("silt.cache.used").gauge().value()).isBetween(1.0, 300_000.0);
            assertThat(small.meters().get("silt.cache.evicted").counter().count())
                    .isPositive();
        }
    }

    @Test
    void aFileIsDeletedOnceNoSnapshotAndNoRestartNeedsIt() {
        try (Database database = loaded(options, 100)) {
            Snapshot old = database.snapshot();
            Path file = old.table("t").files().findFirst().orElseThrow().path();
            upsert(database, LongStream.of(500), _ -> 0);
            rewriteAll(database);
            database.maintenance().persist();
            assertThat(disk.exists(file)).isTrue();
            old.close();
            assertThat(disk.exists(file)).isFalse();

            database.write(transaction -> transaction.dropTable("t"));
            assertThat(disk.list(Scenario.FOLDER.resolve("tables"))).hasSize(1);
            database.maintenance().persist();
            assertThat(disk.list(Scenario.FOLDER.resolve("tables"))).isEmpty();
            assertThat(disk.list(Scenario.FOLDER.resolve("log"))).hasSize(1);
        }
    }

    @Test
    void modifiesOfOneColumnRewriteOnlyThatColumn() {
        try (Database database = loaded(options, 20_000)) {
            for (long round = 1; round <= 3; round++) {
                long value = -round;
                upsert(database, LongStream.of(5), _ -> value);
                rewriteAll(database);
            }
            try (Snapshot snapshot = database.snapshot()) {
                List<DataFile> files = snapshot.table("t").files().toList();
                assertThat(files).hasSize(2);
                assertThat(files.getLast().bytes()).isLessThan(files.getFirst().bytes() / 4);
                assertThat(TableChecks.rows(snapshot.table("t"), List.of(VALUE), List.of(), true)
                                .subList(4, 7))
                        .containsExactly(List.of(4L), List.of(-3L), List.of(6L));
            }
        }
    }

    @Test
    void aKeylessTableKeepsEveryInsertAcrossTransactionsAndRestarts() {
        TableSchema keyless = TableSchema.create("n", List.of(Column.of("v", DataType.BIGINT)), List.of(), List.of());
        ChangeBatch twice = new ChangeBatch(keyless);
        for (int i = 0; i < 2; i++) {
            ((Int64Vector) twice.vector(0)).append(1);
            twice.endRow(ChangeKind.INSERT);
        }
        for (int start = 0; start < 3; start++) {
            try (Database database = Database.open(Scenario.FOLDER, options)) {
                if (start == 0) {
                    database.write(transaction -> transaction.createTable(keyless));
                }
                Transaction first = database.begin();
                Transaction second = database.begin();
                first.apply("n", twice);
                second.apply("n", twice);
                second.commit();
                first.commit();
                if (start == 1) {
                    database.maintenance().persist();
                }
                try (Snapshot snapshot = database.snapshot()) {
                    assertThat(snapshot.table("n").rowCount()).isEqualTo(4L * (start + 1));
                }
            }
        }
    }

    @Test
    void commitsThatWaitTogetherShareASyncAndAreInvisibleUntilThen() throws InterruptedException {
        try (Database database = loaded(options, 1)) {
            Semaphore mayFinish = new Semaphore(0);
            AtomicInteger syncs = new AtomicInteger();
            disk.beforeSync = () -> {
                syncs.incrementAndGet();
                mayFinish.acquireUninterruptibly();
            };
            List<CompletableFuture<Void>> writers = new ArrayList<>();
            for (long key = 1; key <= 8; key++) {
                LongStream keys = LongStream.of(key);
                writers.add(
                        CompletableFuture.runAsync(() -> upsert(database, keys, _ -> 0), Thread.ofPlatform()::start));
            }
            while (database.maintenance().tables().iterator().next().rowCount() < 9) {
                Thread.sleep(1);
            }
            try (Snapshot snapshot = database.snapshot()) {
                assertThat(snapshot.table("t").rowCount()).isEqualTo(1);
            }
            mayFinish.release(100);
            writers.forEach(CompletableFuture::join);
            assertThat(syncs.get()).isBetween(1, 2);
        }
    }

    @Test
    void aChangeOfTypeRewritesAndMayReorder() {
        try (Database database = loaded(options, 11)) {
            database.write(transaction -> transaction.changeColumnType(
                    "t",
                    KEY,
                    DataType.VARCHAR,
                    longs -> Values.vectorOf(
                            DataType.VARCHAR,
                            IntStream.range(0, longs.size())
                                    .mapToObj(row -> longs.isNull(row) ? null : "" + ((Int64Vector) longs).get(row))
                                    .toArray())));
        }
        try (Database database = Database.open(Scenario.FOLDER, options);
                Snapshot snapshot = database.snapshot()) {
            Table table = snapshot.table("t");
            assertThat(TableChecks.rows(table, table.schema().columns().subList(0, 2), List.of(), true))
                    .hasSize(11)
                    .startsWith(List.of("0", 0L), List.of("1", 1L), List.of("10", 10L), List.of("2", 2L));
        }
    }

    @Test
    void aColumnThatWasRolledBackLeavesNothingForTheNextOne() {
        try (Database database = loaded(options, 0)) {
            upsert(database, LongStream.of(1), _ -> 0);
            database.maintenance().persist();
            for (long attempt = 1; attempt <= 2; attempt++) {
                try (Transaction transaction = database.begin()) {
                    TableSchema wider = SCHEMA.withColumnAdded(
                            Column.of("added", DataType.BIGINT).withDefault(attempt));
                    transaction.alterTable("t", wider);
                    assertThat(TableChecks.rows(
                                    transaction.table("t"), List.of(wider.column("added")), List.of(), true))
                            .containsExactly(List.of(attempt));
                }
            }
        }
    }

    @Test
    void aTransactionBeyondTheBudgetWritesItsOwnGroupsAndStaysAtomic() {
        DatabaseOptions tight = options.withRowGroupRows(1000).withDeltaBytes(100_000);
        try (Database database = loaded(tight, 20_000)) {
            database.maintenance().persist();
            for (boolean commit : new boolean[] {false, true}) {
                try (Transaction transaction = database.begin()) {
                    for (long from = 5000; from < 20_000; from += 500) {
                        transaction.apply("t", batch(ChangeKind.UPDATE, LongStream.range(from, from + 500), _ -> -1));
                        assertThat(transaction.table("t").rows().deltaBytes()).isLessThanOrEqualTo(50_000);
                    }
                    if (commit) {
                        transaction.commit();
                    }
                }
                assertThat(disk.list(Scenario.FOLDER.resolve("tables")).size() > 20)
                        .isEqualTo(commit);
            }
            assertThat(database.maintenance().logBytes()).isLessThan(50_000);
        }
        // The manifest and the log now name the same files, which must outlive the next manifest.
        for (int start = 0; start < 2; start++) {
            try (Database database = Database.open(Scenario.FOLDER, tight);
                    Snapshot snapshot = database.snapshot()) {
                database.maintenance().persist();
                assertThat(TableChecks.rows(snapshot.table("t"), List.of(VALUE), List.of(), true))
                        .isEqualTo(LongStream.range(0, 20_000)
                                .mapToObj(key -> List.of(key < 5000 ? key : -1))
                                .toList());
            }
        }
    }

    @Test
    void theBudgetOfATransactionCoversAllItsTables() {
        try (Database database = loaded(options.withDeltaBytes(100_000), 0);
                Transaction transaction = database.begin()) {
            for (int table = 0; table < 10; table++) {
                transaction.createTable(SCHEMA.withName("t" + table));
                transaction.apply("t" + table, batch(ChangeKind.INSERT, LongStream.range(0, 500), key -> key));
            }
            assertThat(transaction.tables().stream()
                            .mapToLong(table -> table.rows().deltaBytes())
                            .sum())
                    .isBetween(1L, 50_000L);
            assertThat(transaction.tables().stream().mapToLong(Table::rowCount).sum())
                    .isEqualTo(5000);
        }
    }

    private static List<CachedBlock> blocks(Table table, Column column) {
        return table.rows().groups().stream()
                .<CachedBlock>flatMap(group -> group.chunk(column.id()).blocks().stream())
                .toList();
    }
}

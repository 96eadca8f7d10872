package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.buffer.Need;
import dev.silt.engine.buffer.RelevancePolicy;
import dev.silt.engine.buffer.ScanPolicy;
import dev.silt.engine.buffer.ScheduledScan;
import dev.silt.engine.buffer.Slice;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.scan.ScanCursor;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CooperativeScanTest {
    private static final int GROUP_ROWS = 25;

    /** Loads, delivers and evicts at random. */
    private record RandomPolicy(Random random) implements ScanPolicy {
        @Override
        public Need nextToLoad(List<ScheduledScan> scans) {
            return any(scans.stream()
                    .flatMap(scan -> scan.needs().stream().limit(scan.isInOrder() ? 1 : Long.MAX_VALUE))
                    .filter(Need::wantsLoad)
                    .toList());
        }

        @Override
        public Collection<Slice> slicesToLoad(Need need) {
            return need.slices();
        }

        @Override
        public Need nextToUse(ScheduledScan scan) {
            return any(scan.needs().stream()
                    .limit(scan.isInOrder() ? 1 : Long.MAX_VALUE)
                    .filter(Need::isAvailable)
                    .toList());
        }

        @Override
        public double keep(Slice slice) {
            return slice.needs().stream().anyMatch(Need::isAvailable) ? EXEMPT : random.nextDouble();
        }

        private Need any(List<Need> needs) {
            return needs.isEmpty() ? null : needs.get(random.nextInt(needs.size()));
        }
    }

    private final SimulatedDisk disk = new SimulatedDisk();

    @Test
    void anyOrderAndAnyPoolGiveEachRowOnceDuringCommitsAndRewrites() {
        for (int seed = 0; seed < 12; seed++) {
            Workload workload = new Workload(seed, 1000);
            Random random = workload.random;
            long pool = new long[] {1, 3000, 12_000, 40_000}[seed % 4];
            DatabaseOptions options = Scenario.tinyOptions(new SimulatedDisk(), random, GROUP_ROWS)
                    .withCacheBytes(pool)
                    .withScanPolicy(seed % 3 == 0 ? new RandomPolicy(new Random(seed)) : new RelevancePolicy());
            ModelTable model = new ModelTable(workload.schema("t"));
            try (Database database = loaded(options, model, workload)) {
                List<CompletableFuture<?>> scans = new ArrayList<>();
                for (int i = 0; i < 8; i++) {
                    database.write(
                            transaction -> Workload.apply(transaction, model, workload.changes(model.schema, 60)));
                    if (i % 3 == 2) {
                        Scenario.rewrite(database, random, () -> {});
                    }
                    scans.add(scanAndCompare(database.snapshot(), model, random));
                }
                scans.forEach(CompletableFuture::join);
                assertThat(meter(options, "silt.scans.scheduled")).isZero();
                assertThat(meter(options, "silt.scans.delivered")).isPositive();
                assertThat(meter(options, "silt.cache.used")).isLessThanOrEqualTo((double) pool);
                database.write(transaction -> transaction.dropTable("t"));
                database.maintenance().persist();
                assertThat(meter(options, "silt.cache.used")).isZero();
            }
        }
    }

    @Test
    void aLateScanSharesTheRestOfAnEarlierOne() {
        Workload workload = new Workload(3, 1000);
        ModelTable model = new ModelTable(workload.schema("t"));
        DatabaseOptions ample = DatabaseOptions.defaults().withFiles(disk).withRowGroupRows(GROUP_ROWS);
        double tableBytes;
        try (Database database = loaded(ample, model, workload);
                Snapshot snapshot = database.snapshot()) {
            TableChecks.rows(snapshot.table("t"), model.schema.columns(), List.of(), false);
            tableBytes = meter(ample, "silt.cache.loaded");
        }
        DatabaseOptions small = DatabaseOptions.defaults().withFiles(disk).withCacheBytes((long) tableBytes / 4);
        try (Database database = Database.open(Scenario.FOLDER, small);
                Snapshot snapshot = database.snapshot()) {
            Table table = snapshot.table("t");
            TableScan first = cooperating(table, model.schema.columns(), false);
            ScanCursor early = first.cursor();
            for (int morsel = 0; morsel < first.morselCount() / 3; morsel++) {
                early.nextMorsel();
            }
            TableScan second = cooperating(table, model.schema.columns(), false);
            ScanCursor late = second.cursor();
            while (late.nextMorsel() >= 0) {
                early.nextMorsel();
            }
            first.finish();
            second.finish();
            // Apart, they would read the table twice.
            assertThat(meter(small, "silt.cache.loaded")).isBetween(tableBytes, 1.4 * tableBytes);
        }
    }

    @Test
    void aStalledScanHoldsUpNoOtherAndLeavesNothingBehind() {
        Workload workload = new Workload(5, 1000);
        ModelTable model = new ModelTable(workload.schema("t"));
        DatabaseOptions options = DatabaseOptions.defaults()
                .withFiles(disk)
                .withRowGroupRows(GROUP_ROWS)
                .withCacheBytes(4000);
        try (Database database = loaded(options, model, workload);
                Snapshot snapshot = database.snapshot()) {
            TableScan stalled = cooperating(snapshot.table("t"), model.schema.columns(), false);
            stalled.cursor().nextMorsel();
            scanAndCompare(database.snapshot(), model, workload.random).join();
            stalled.finish();
            for (RowGroup group : snapshot.table("t").rows().groups()) {
                assertThat(model.schema.columns())
                        .allMatch(column -> group.chunk(column.id()).needs().isEmpty());
            }
        }
    }

    @Test
    void aDamagedBlockFailsTheScanThatNeedsIt() {
        Workload workload = new Workload(5, 1000);
        ModelTable model = new ModelTable(workload.schema("t"));
        DatabaseOptions options = DatabaseOptions.defaults().withFiles(disk).withRowGroupRows(GROUP_ROWS);
        try (Database database = loaded(options, model, workload);
                Snapshot snapshot = database.snapshot()) {
            Path file = snapshot.table("t").files().toList().get(7).path();
            disk.flipByte(file, 17);
            assertThatThrownBy(scanAndCompare(database.snapshot(), model, null)::join)
                    .hasMessageContaining(file + " is damaged");
        }
    }

    @Test
    void uncachedReadsReturnTheSameBytesAtAnyAlignment(@TempDir Path folder) throws IOException {
        Random random = new Random(1);
        byte[] bytes = new byte[2_500_123];
        random.nextBytes(bytes);
        Path file = Files.write(folder.resolve("file"), bytes);
        LocalFileSystem files = new LocalFileSystem(true);
        for (int i = 0; i < 20; i++) {
            int from = i == 0 ? 0 : random.nextInt(bytes.length);
            int to = i < 2 ? bytes.length : random.nextInt(from, bytes.length);
            byte[] read = new byte[to - from];
            files.readUncached(file, from, read, read.length);
            assertThat(Arrays.equals(read, 0, read.length, bytes, from, to)).isTrue();
        }
    }

    /** A database with a cold cache. */
    private static Database loaded(DatabaseOptions options, ModelTable model, Workload workload) {
        try (Database database = Database.open(
                Scenario.FOLDER, options.withMeters(DatabaseOptions.defaults().meters()))) {
            database.write(transaction -> {
                transaction.createTable(model.schema);
                Scenario.load(transaction, model, workload, 900);
            });
        }
        return Database.open(Scenario.FOLDER, options);
    }

    /** Scans some columns, or all without {@code random}, on threads of their own. */
    private static CompletableFuture<?> scanAndCompare(Snapshot snapshot, ModelTable model, Random random) {
        List<Column> columns = model.schema.columns().stream()
                .filter(column -> random == null || model.schema.keyColumns().contains(column) || random.nextBoolean())
                .toList();
        boolean inOrder = random != null && random.nextInt(3) == 0;
        List<List<Object>> expected = model.sorted(columns);
        TableScan scan = cooperating(snapshot.table("t"), columns, inOrder);
        List<CompletableFuture<List<List<Object>>>> workers = IntStream.range(0, inOrder ? 1 : 3)
                .mapToObj(_ -> onThread(() -> TableChecks.rows(scan.cursor(), columns, List.of())))
                .toList();
        return onThread(() -> {
            try (snapshot) {
                List<List<Object>> found = new ArrayList<>();
                workers.forEach(worker -> found.addAll(worker.join()));
                assertThat(found.size()).isEqualTo(expected.size());
                assertThat(inOrder ? found : new HashSet<>(found))
                        .isEqualTo(inOrder ? expected : new HashSet<>(expected));
                return found;
            } finally {
                scan.finish();
            }
        });
    }

    private static TableScan cooperating(Table table, List<Column> columns, boolean inOrder) {
        TableScan scan = new TableScan(table, new ScanRequest(columns, List.of(), inOrder));
        scan.cooperate(inOrder, () -> {});
        return scan;
    }

    private static <T> CompletableFuture<T> onThread(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, Thread.ofPlatform()::start);
    }

    private static double meter(DatabaseOptions options, String name) {
        return options.meters().get(name).meter().measure().iterator().next().getValue();
    }
}

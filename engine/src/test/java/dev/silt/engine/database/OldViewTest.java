package dev.silt.engine.database;

import static dev.silt.engine.database.Numbers.SCHEMA;
import static dev.silt.engine.database.Numbers.batch;
import static dev.silt.engine.database.Numbers.loaded;
import static dev.silt.engine.database.Numbers.rewriteAll;
import static dev.silt.engine.database.Numbers.rows;
import static dev.silt.engine.database.Numbers.upsert;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A view that stays open keeps neither files nor commits without limit. */
class OldViewTest {
    private final SimulatedDisk disk = new SimulatedDisk();
    private final DatabaseOptions options = DatabaseOptions.defaults().withFiles(disk);

    @Test
    void anOverdueViewLosesItsFilesOnlyOnceTheyAreSuperseded() {
        try (Database database = loaded(options.withViewLifetime(Duration.ZERO), 10);
                Snapshot snapshot = database.snapshot();
                Transaction transaction = database.begin()) {
            Table scanned = snapshot.table("t");
            transaction.apply("t", batch(ChangeKind.UPSERT, LongStream.of(50), _ -> 0));
            database.write(other -> other.createTable(SCHEMA.withName("other")));
            database.maintenance().tidy();
            assertThat(rows(snapshot)).hasSize(10);

            supersedeFiles(database);
            assertThat(storedFiles()).isEqualTo(2);
            database.maintenance().tidy();
            assertThat(storedFiles()).isEqualTo(1);
            assertTooOld(() -> rows(snapshot));
            assertTooOld(() -> TableChecks.rows(scanned, SCHEMA.columns(), List.of(), true));
            assertTooOld(transaction::commit);
            assertThat(rows(database)).hasSize(11);
        }
    }

    @Test
    void aYoungViewKeepsItsFilesEvenOnAFullDisk() {
        try (Database database = loaded(options, 10);
                Snapshot snapshot = database.snapshot()) {
            supersedeFiles(database);
            disk.leaveFree(0, true);
            database.maintenance().tidy();
            assertThat(rows(snapshot)).hasSize(10);
        }
    }

    @Test
    void aBackupOutlastsItsTimeButNotAFullDisk() throws IOException {
        FolderImage.Target nowhere = (_, content) -> content.writeTo(OutputStream.nullOutputStream());
        try (Database database = loaded(options.withViewLifetime(Duration.ZERO), 10);
                FolderImage image = database.image()) {
            supersedeFiles(database);
            database.maintenance().tidy();
            image.writeTo(nowhere);
            disk.leaveFree(0, true);
            database.maintenance().tidy();
            assertThatThrownBy(() -> image.writeTo(nowhere)).hasMessageContaining("on a full disk");
            assertThat(storedFiles()).isEqualTo(1);
        }
    }

    @Test
    void pastItsBudgetATransactionForgetsCommitsAndCanStillWriteElsewhere() throws InterruptedException {
        try (Database database = loaded(options.withDeltaBytes(4 << 20), 10)) {
            database.write(transaction -> transaction.createTable(SCHEMA.withName("other")));
            Transaction sameTable = database.begin();
            Transaction otherTable = database.begin();
            Transaction sameProperty = database.begin();
            AtomicReference<WeakReference<DeltaTree>> firstCommit = new AtomicReference<>();
            database.write(transaction -> {
                transaction.putProperty("offsets", "t", "1");
                transaction.apply("t", batch(ChangeKind.UPSERT, LongStream.of(1), _ -> 0));
                firstCommit.set(
                        new WeakReference<>(transaction.table("t").rows().trans()));
            });
            for (int commit = 0; commit < 50; commit++) {
                upsert(database, LongStream.range(100, 1100), _ -> 0);
            }
            for (int attempt = 0; attempt < 100 && !firstCommit.get().refersTo(null); attempt++) {
                System.gc();
                Thread.sleep(attempt);
            }
            assertThat(firstCommit.get().refersTo(null)).isTrue();

            assertThat(rows(sameTable)).hasSize(10);
            sameTable.apply("t", batch(ChangeKind.UPSERT, LongStream.of(5), _ -> 0));
            assertTooOld(sameTable::commit);
            sameProperty.putProperty("offsets", "t", "2");
            assertThatThrownBy(sameProperty::commit).hasFieldOrPropertyWithValue("code", ErrorCode.WRITE_CONFLICT);
            otherTable.apply("other", batch(ChangeKind.UPSERT, LongStream.of(5), _ -> 0));
            otherTable.commit();
        }
    }

    private static void supersedeFiles(Database database) {
        upsert(database, LongStream.of(100), _ -> 0);
        rewriteAll(database);
        database.maintenance().persist();
    }

    private int storedFiles() {
        return disk.list(Scenario.FOLDER.resolve("tables")).size();
    }

    private static void assertTooOld(Runnable action) {
        assertThatThrownBy(action::run).hasFieldOrPropertyWithValue("code", ErrorCode.SNAPSHOT_TOO_OLD);
    }
}

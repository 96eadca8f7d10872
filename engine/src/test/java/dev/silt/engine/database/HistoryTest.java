package dev.silt.engine.database;

import static dev.silt.engine.database.Numbers.SCHEMA;
import static dev.silt.engine.database.Numbers.VALUE;
import static dev.silt.engine.database.Numbers.batch;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.database.HistoryChecker.Access;
import dev.silt.engine.database.HistoryChecker.Anomaly;
import dev.silt.engine.database.HistoryChecker.Attempt;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.engine.table.ChangeKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Threads that race over two tables beside checkpoints; and clients that cheat, to show that the checker can fail. */
class HistoryTest {
    private static final List<String> TABLES = List.of("t", "u");
    private static final int KEYS = 16;
    private static final int THREADS = 4;
    private static final int ROUNDS = 150;

    private final SimulatedDisk disk = new SimulatedDisk();
    private final Database database = Database.open(
            Scenario.FOLDER,
            DatabaseOptions.defaults().withFiles(disk).withRowGroupRows(3).withWriteLayerEntries(4));
    private final List<Attempt> history = Collections.synchronizedList(new ArrayList<>());
    private final AtomicLong clock = new AtomicLong();
    private volatile boolean checkpointing = true;

    @BeforeEach
    void fill() {
        database.write(transaction -> {
            TABLES.forEach(table -> transaction.createTable(SCHEMA.withName(table)));
            IntStream.range(0, KEYS).forEach(key -> store(transaction, key, HistoryChecker.INITIAL_VALUE));
        });
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void concurrentTransactionsShowNoAnomaly() {
        // Others get to run while a commit is logged and not yet visible.
        disk.beforeSync = Thread::yield;
        List<CompletableFuture<Void>> clients = IntStream.range(0, THREADS)
                .mapToObj(seed -> CompletableFuture.runAsync(() -> work(new Random(seed)), Thread.ofPlatform()::start))
                .toList();
        try {
            checkpoint(new Random(THREADS));
        } finally {
            checkpointing = false;
        }
        clients.forEach(CompletableFuture::join);
        Client last = new Client();
        IntStream.range(0, KEYS).forEach(last::read);
        last.end(true);

        assertThat(anomalies()).isEmpty();
        assertThat(history.stream().filter(attempt -> attempt.committed && !attempt.lastWrites.isEmpty()))
                .hasSizeGreaterThan(100);
    }

    @Test
    void writeSkewIsAllowed() {
        Client first = new Client();
        Client second = new Client();
        first.read(1);
        second.read(0);
        first.write(0);
        second.write(1);
        assertThat(List.of(first.end(true), second.end(true))).containsOnly(true);
        assertThat(anomalies()).isEmpty();
    }

    @Test
    void theCheckerSeesAReadOfUncommittedChanges() {
        Client writer = new Client();
        Client reader = new Client();
        writer.write(0);
        reader.readThrough(writer.transaction, 0);
        writer.end(false);
        reader.end(true);
        assertThat(anomalies()).containsExactly(Anomaly.DIRTY_READ);
    }

    @Test
    void theCheckerSeesAWriteThatEvadesItsConflict() {
        Client first = new Client();
        Client second = new Client();
        first.write(0);
        second.write(0);
        first.end(true);
        assertThat(second.end(true)).isFalse();
        assertThat(anomalies()).isEmpty();
        database.write(transaction -> store(transaction, 0, second.attempt.lastWrites.get(0)));
        second.attempt.committed = true;
        assertThat(anomalies()).contains(Anomaly.LOST_UPDATE);
    }

    @Test
    void theCheckerSeesReadsOfTwoSnapshots() {
        Client reader = new Client();
        reader.read(0);
        Client writer = new Client();
        writer.write(0);
        writer.write(1);
        writer.end(true);
        Client follower = new Client();
        follower.read(1);
        follower.write(2);
        follower.end(true);
        try (Snapshot later = database.snapshot()) {
            reader.readThrough(later, 2);
        }
        reader.end(true);
        assertThat(anomalies()).containsExactly(Anomaly.READ_SKEW);
    }

    @Test
    void theCheckerSeesAReadOfAnEarlierSnapshot() {
        try (Snapshot earlier = database.snapshot()) {
            Client writer = new Client();
            writer.write(0);
            writer.end(true);
            Client reader = new Client();
            reader.readThrough(earlier, 0);
            reader.end(true);
        }
        assertThat(anomalies()).containsExactly(Anomaly.STALE_READ);
    }

    private Set<Anomaly> anomalies() {
        return HistoryChecker.check(history, KEYS);
    }

    private void work(Random random) {
        for (int done = 0; done < 500 || (checkpointing && done < 5000); done++) {
            Client client = new Client();
            for (int steps = 1 + random.nextInt(6); steps > 0; steps--) {
                if (random.nextInt(3) == 0) {
                    client.write(random.nextInt(KEYS));
                } else {
                    client.read(random.nextInt(KEYS));
                }
            }
            client.end(random.nextInt(8) > 0);
        }
    }

    private void checkpoint(Random random) {
        for (int round = 0; round < ROUNDS; round++) {
            Scenario.rewrite(database, random, Thread::yield);
            database.maintenance().persist();
            database.maintenance().tidy();
        }
    }

    private static void store(Transaction transaction, int key, long value) {
        transaction.apply(TABLES.get(key % 2), batch(ChangeKind.UPSERT, LongStream.of(key), _ -> value));
    }

    private static long load(ReadView view, int key) {
        return (Long) TableChecks.rows(view.table(TABLES.get(key % 2)), List.of(VALUE), List.of(), true)
                .get(key / 2)
                .getFirst();
    }

    /** One transaction, which notes all that it sees. */
    private final class Client {
        final Attempt attempt = new Attempt();
        final Transaction transaction;

        Client() {
            attempt.begunAt = clock.incrementAndGet();
            transaction = database.begin();
        }

        long read(int key) {
            return readThrough(transaction, key);
        }

        long readThrough(ReadView view, int key) {
            long value = load(view, key);
            if (attempt.lastWrites.containsKey(key)) {
                assertThat(value).isEqualTo(attempt.lastWrites.get(key));
            } else {
                attempt.reads.add(new Access(key, value));
            }
            return value;
        }

        void write(int key) {
            attempt.replaced.putIfAbsent(key, read(key));
            attempt.lastWrites.put(key, clock.incrementAndGet());
            store(transaction, key, attempt.lastWrites.get(key));
        }

        boolean end(boolean commit) {
            attempt.finishedAt = clock.incrementAndGet();
            try (transaction) {
                if (commit) {
                    transaction.commit();
                    attempt.committed = true;
                }
            } catch (SiltException failure) {
                // A thread that the system holds up for long may fall too far behind.
                assertThat(failure.code()).isIn(ErrorCode.WRITE_CONFLICT, ErrorCode.SNAPSHOT_TOO_OLD);
            }
            attempt.acknowledgedAt = clock.incrementAndGet();
            history.add(attempt);
            return attempt.committed;
        }
    }
}

package dev.silt.bench.soak;

import static java.util.Objects.requireNonNull;

import dev.silt.bench.peer.Answer;
import dev.silt.bench.peer.SiltServer;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Queries, transactions, DDL, mistakes and backups, in turn. A wrong answer ends the run. */
final class Client {
    private static final int ROUNDS_PER_BACKUP = 10;

    private final SiltServer silt;
    private final Changes changes;
    private final Map<String, Long> lastSeen = new HashMap<>();
    private long rounds;
    private long checks;

    Client(SiltServer silt, Changes changes) throws IOException {
        this.silt = silt;
        this.changes = changes;
        silt.query(
                "CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance BIGINT); INSERT INTO accounts VALUES (1, 0), (2, 0)");
    }

    long checks() {
        return checks;
    }

    void round() throws IOException {
        rounds++;
        for (String table : Changes.TABLES) {
            checkSummary(table, silt.query(Changes.summary(table)), lastSeen.getOrDefault(table, 0L));
        }
        // Each text is new, so that the cache of plans must evict.
        expect(
                "SELECT count(*) + %d FROM scattered a JOIN scattered b ON a.step = b.step".formatted(rounds),
                changes.rows() + rounds);
        expect("""
                BEGIN; UPDATE accounts SET balance = balance + 1 WHERE id = 1;
                UPDATE accounts SET balance = balance - 1 WHERE id = 2; COMMIT;
                BEGIN; DELETE FROM accounts; ROLLBACK; SELECT max(balance) - min(balance) FROM accounts""", 2 * rounds);
        expect(
                "CREATE TABLE copy%1$d AS SELECT * FROM scattered WHERE id < 1000; SELECT count(*) FROM copy%1$d"
                        .formatted(rounds),
                Math.min(1000, changes.rows()));
        silt.query("DROP TABLE copy" + rounds);
        expectRefusal("BEGIN; SELECT sum(1 / kind) FROM scattered; COMMIT", "division_by_zero");
        if (rounds % ROUNDS_PER_BACKUP == 0) {
            silt.discardBackup();
        }
    }

    /** Once nothing more is sent: every step must be visible. */
    void checkEnd() throws IOException {
        for (String table : Changes.TABLES) {
            checkSummary(table, silt.queryLatest(Changes.summary(table)), changes.begun() - 1);
        }
        expect("SELECT count(*) FROM system.dead_letters", 0);
    }

    private void checkSummary(String table, Answer found, long least) {
        long last = found.number();
        if (last < least || last >= changes.begun()) {
            throw new IllegalStateException(
                    "%s is at step %d, and should be from %d up to %d".formatted(table, last, least, changes.begun()));
        }
        lastSeen.put(table, last);
        long count = ((Number) requireNonNull(found.rows().getFirst().get(1))).longValue();
        boolean betweenDeleteAndInsert =
                table.equals("sliding") && count == changes.rows() - 1 && least < changes.begun() - 1;
        compare(table, found, Changes.expectedSummary(last, betweenDeleteAndInsert ? count : changes.rows()));
    }

    private void expect(String sql, long number) throws IOException {
        compare(sql, silt.query(sql), new Answer(List.of(List.of(number))));
    }

    private void expectRefusal(String sql, String code) throws IOException {
        try {
            silt.query(sql);
        } catch (IOException refusal) {
            if (!String.valueOf(refusal.getMessage()).contains(code)) {
                throw refusal;
            }
            checks++;
            return;
        }
        throw new IllegalStateException(sql + " should have failed with " + code);
    }

    private void compare(String what, Answer found, Answer expected) {
        found.differenceFrom(expected).ifPresent(difference -> {
            throw new IllegalStateException(what + ": " + difference);
        });
        checks++;
    }
}

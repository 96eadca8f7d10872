package dev.silt.server.shard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.api.lease.Lease;
import dev.silt.api.lease.Leases;
import dev.silt.checkpointer.CheckpointPolicy;
import dev.silt.checkpointer.Checkpointer;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import dev.silt.server.node.SourceControl;
import dev.silt.sql.Session;
import dev.silt.sql.SqlEngine;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Any cut of a leased table into ranges of row groups gives each row of a plain map once. */
class RowGroupRangeTest {
    private static final int KEYS = 400;
    private static final Duration LIFETIME = Duration.ofMinutes(1);

    private final AtomicLong clock = new AtomicLong();
    private final Leases leases = new Leases(new SimpleMeterRegistry(), clock::get);
    private final QueryExecutor executor = new QueryExecutor(2, 64 << 20);
    private Database database;
    private Checkpointer checkpointer;
    private SqlEngine sql;

    @BeforeEach
    void open(@TempDir Path folder) {
        database = Database.open(
                folder, DatabaseOptions.defaults().withRowGroupRows(32).withWriteLayerEntries(70));
        checkpointer = new Checkpointer(database, CheckpointPolicy.defaults());
        sql = new SqlEngine(database, executor, _ -> checkpointer.checkpoint(), new SourceControl(null), List.of());
    }

    @AfterEach
    void close() {
        leases.close();
        checkpointer.close();
        executor.close();
        database.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1 | (k BIGINT PRIMARY KEY, v BIGINT)",
                "2 | (k BIGINT PRIMARY KEY, v BIGINT) ORDER BY (v)",
                "3 | (k BIGINT, v BIGINT)"
            })
    void rangesCoverEachVisibleRowOnce(long seed, String definition) {
        Random random = new Random(seed);
        Map<Long, Long> model = new TreeMap<>();
        run(null, "CREATE TABLE t " + definition);
        int mostGroups = 0;
        for (int round = 0; round < 24; round++) {
            Lease lease = leases.create(database, LIFETIME);
            Map<Long, Long> leased = new TreeMap<>(model);
            // The lease must see none of this, and keep the files that a checkpoint replaces.
            change(random, model);
            if (random.nextInt(4) == 0) {
                run(null, "CHECKPOINT");
            }
            try (Lease.Reader reader = lease.read(() -> {})) {
                int groups = Lease.rowGroups(reader.table("t"));
                mostGroups = Math.max(mostGroups, groups);
                List<ReadView> parts = new ArrayList<>();
                for (int first = 0, last; first < groups; first = last + 1) {
                    last = Math.min(groups - 1, first + random.nextInt(3));
                    parts.add(reader.view("t", first, last));
                }
                compare(parts, leased, random.nextLong(KEYS));
            }
            leases.release(lease.id());
        }
        assertThat(mostGroups).isGreaterThan(4);
    }

    @Test
    void aLeaseLivesForItsTimeFromEachRenewal() {
        String id = leases.create(database, LIFETIME).id();
        clock.addAndGet(LIFETIME.toNanos());
        leases.renew(id);
        clock.addAndGet(LIFETIME.toNanos());
        assertThat(leases.find(id).id()).isEqualTo(id);
        clock.incrementAndGet();
        assertThatThrownBy(() -> leases.renew(id)).hasMessageContaining("no such lease");
    }

    @Test
    void leasesAreBoundedInNumber() {
        String last = null;
        for (int count = 0; count < Leases.MAX_OPEN; count++) {
            last = leases.create(database, LIFETIME).id();
        }
        assertThatThrownBy(() -> leases.create(database, LIFETIME)).hasMessageContaining("leases are open already");
        leases.release(last);
        assertThat(leases.create(database, LIFETIME).id()).isNotEqualTo(last);
    }

    private void compare(List<ReadView> parts, Map<Long, Long> model, long key) {
        assertThat(union(parts, "SELECT k * 1000 + v FROM t"))
                .containsExactlyInAnyOrderElementsOf(model.entrySet().stream()
                        .map(row -> row.getKey() * 1000 + row.getValue())
                        .toList());
        // These are answered from block statistics, and by pruning on the key.
        assertThat(union(parts, "SELECT count(*) FROM t").stream()
                        .mapToLong(count -> count)
                        .sum())
                .isEqualTo(model.size());
        assertThat(union(parts, "SELECT max(k) FROM t").stream()
                        .filter(Objects::nonNull)
                        .max(Long::compare))
                .isEqualTo(model.keySet().stream().max(Long::compare));
        assertThat(union(parts, "SELECT v FROM t WHERE k = " + key))
                .isEqualTo(model.containsKey(key) ? List.of(model.get(key)) : List.of());

        ValueVector[] keys = {Values.single(DataType.BIGINT, key)};
        if (!parts.getFirst().table("t").schema().isKeyless()) {
            assertThat(parts.stream()
                            .filter(part ->
                                    part.table("t").lookup(keys, List.of()).found(0)))
                    .hasSize(model.containsKey(key) ? 1 : 0);
        }
    }

    private void change(Random random, Map<Long, Long> model) {
        long from = random.nextLong(KEYS);
        long to = from + random.nextLong(random.nextInt(6) == 0 ? KEYS : 40);
        if (random.nextBoolean()) {
            run(null, "DELETE FROM t WHERE k BETWEEN %d AND %d".formatted(from, to));
            model.keySet().removeIf(key -> key >= from && key <= to);
        } else {
            run(null, "UPDATE t SET v = 999 - v WHERE k BETWEEN %d AND %d".formatted(from, to));
            model.replaceAll((key, value) -> key >= from && key <= to ? 999 - value : value);
        }
        Map<Long, Long> added = new TreeMap<>();
        random.longs(random.nextInt(90), 0, KEYS).forEach(key -> added.put(key, random.nextLong(1000)));
        added.keySet().removeAll(model.keySet());
        model.putAll(added);
        if (!added.isEmpty()) {
            run(
                    null,
                    added.entrySet().stream()
                            .map(row -> "(%d, %d)".formatted(row.getKey(), row.getValue()))
                            .collect(Collectors.joining(", ", "INSERT INTO t VALUES ", "")));
        }
    }

    private List<Long> union(List<ReadView> parts, String query) {
        return parts.stream().flatMap(part -> run(part, query).stream()).toList();
    }

    private List<Long> run(ReadView view, String statement) {
        List<Long> values = new ArrayList<>();
        try (Session session = sql.openSession()) {
            if (view != null) {
                session.readOnlyAt(view);
            }
            session.executeAlone(statement, List.of(), null, new ResultConsumer() {
                @Override
                public void columns(List<ResultColumn> columns) {}

                @Override
                public void rows(Batch batch) {
                    Int64Vector column = (Int64Vector) batch.column(0);
                    for (int index = 0; index < batch.selection().count(); index++) {
                        int row = batch.selection().rows()[index];
                        values.add(column.isNull(row) ? null : Long.valueOf(column.get(row)));
                    }
                }
            });
        }
        return values;
    }
}

package dev.silt.bench.ingest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.silt.bench.ingest.Lineitems.Column;
import dev.silt.bench.measure.Folder;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.peer.DuckDb;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;

/**
 * The consumer that one would write for DuckDB. While one thread parses 10,000 events and keeps the last of each key,
 * another appends the previous batch to a temporary table and, in one transaction, deletes by a join and inserts.
 */
final class DuckDbConsumer {
    private static final int BATCH_EVENTS = 10_000;
    private static final List<Column> COLUMNS = Lineitems.COLUMNS;
    private static final Map<String, Integer> SLOTS = IntStream.range(0, COLUMNS.size())
            .boxed()
            .collect(Collectors.toMap(slot -> COLUMNS.get(slot).name(), slot -> slot));

    /** The rate, and whether the whole topic was applied and the table checked. */
    record Result(double eventsPerSecond, boolean checked) {}

    private static final class Change {
        final long[] numbers = new long[COLUMNS.size()];
        final String[] texts = new String[COLUMNS.size()];
        boolean deleted;
    }

    private final JsonFactory factory = new JsonFactory();
    private final ChangeLog log;

    DuckDbConsumer(ChangeLog log) {
        this.log = log;
    }

    Result run(int threads, Duration limit) throws IOException, SQLException, InterruptedException, ExecutionException {
        try (Folder work = Folder.createIn(log.folder())) {
            Path file = work.path().resolve("lineitem.duckdb");
            try (DuckDb duck = new DuckDb(file, threads, false)) {
                duck.query("CREATE TABLE lineitem (%s)".formatted(Lineitems.columnDefinitions()));
                duck.query("COPY lineitem FROM '%s' (DELIMITER '|', HEADER false)"
                        .formatted(log.rowsFile().toString().replace("'", "''")));
            }
            long applied;
            double millis;
            try (Connection connection = DriverManager.getConnection("jdbc:duckdb:" + file);
                    Statement statement = connection.createStatement()) {
                statement.execute("SET threads = " + threads);
                statement.execute("CREATE TEMP TABLE changes (%s, deleted BOOLEAN)"
                        .formatted(COLUMNS.stream()
                                .map(column -> column.name()
                                        + (column.kind() == Lineitems.Kind.VARCHAR ? " VARCHAR" : " BIGINT"))
                                .collect(Collectors.joining(", "))));
                long start = System.nanoTime();
                applied = consume(connection, start + limit.toNanos());
                millis = Samples.millisSince(start);
            }
            boolean whole = applied == log.plain().events();
            if (whole) {
                try (DuckDb duck = new DuckDb(file, threads, true)) {
                    log.check(duck, log.plain());
                }
            }
            return new Result(1000 * (double) applied / millis, whole);
        }
    }

    private long consume(Connection connection, long deadline)
            throws IOException, InterruptedException, ExecutionException {
        long events = log.plain().events();
        try (Consumer<ByteBuffer, ByteBuffer> consumer = log.consumer(log.plain());
                ExecutorService writer = Executors.newSingleThreadExecutor()) {
            Future<?> writing = writer.submit(() -> {});
            Map<Long, Change> batch = new HashMap<>();
            long count = 0;
            while (true) {
                for (ConsumerRecord<ByteBuffer, ByteBuffer> record : consumer.poll(Duration.ofMillis(100))) {
                    Change change = parse(record.value());
                    batch.put(change.numbers[Lineitems.ORDER] * 8 + change.numbers[Lineitems.LINE], change);
                    if (++count % BATCH_EVENTS == 0 || count == events) {
                        writing.get();
                        Collection<Change> changes = batch.values();
                        writing = writer.submit(() -> apply(connection, changes));
                        batch = HashMap.newHashMap(BATCH_EVENTS);
                        if (count == events || System.nanoTime() - deadline > 0) {
                            writing.get();
                            return count;
                        }
                    }
                }
            }
        }
    }

    private Change parse(ByteBuffer value) throws IOException {
        Change change = new Change();
        try (JsonParser parser =
                factory.createParser(value.array(), value.arrayOffset() + value.position(), value.remaining())) {
            parser.nextToken();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                if (parser.nextToken() == JsonToken.START_OBJECT && (name.equals("before") || name.equals("after"))) {
                    parseRow(parser, change);
                } else if (name.equals("op")) {
                    change.deleted = parser.getText().equals("d");
                } else {
                    parser.skipChildren();
                }
            }
        }
        return change;
    }

    private static void parseRow(JsonParser parser, Change change) throws IOException {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            int slot = SLOTS.getOrDefault(name, -1);
            parser.nextToken();
            switch (COLUMNS.get(slot).kind()) {
                case VARCHAR -> change.texts[slot] = parser.getText();
                case DECIMAL -> change.numbers[slot] = new BigInteger(parser.getBinaryValue()).longValue();
                default -> change.numbers[slot] = parser.getLongValue();
            }
        }
    }

    private static int apply(Connection connection, Collection<Change> changes) throws SQLException {
        try (DuckDBAppender appender =
                connection.unwrap(DuckDBConnection.class).createAppender("temp", "main", "changes")) {
            for (Change change : changes) {
                appender.beginRow();
                for (int slot = 0; slot < COLUMNS.size(); slot++) {
                    if (COLUMNS.get(slot).kind() == Lineitems.Kind.VARCHAR) {
                        appender.append(change.texts[slot]);
                    } else {
                        appender.append(change.numbers[slot]);
                    }
                }
                appender.append(change.deleted).endRow();
            }
        }
        StringJoiner values = new StringJoiner(", ");
        for (Column column : COLUMNS) {
            values.add(
                    switch (column.kind()) {
                        case DECIMAL -> "CAST(%s AS DECIMAL(15,0)) * 0.01".formatted(column.name());
                        case DATE -> "DATE '1970-01-01' + CAST(%s AS INTEGER)".formatted(column.name());
                        default -> column.name();
                    });
        }
        try (Statement statement = connection.createStatement()) {
            statement.execute("BEGIN");
            statement.execute(
                    "DELETE FROM lineitem l USING changes c WHERE l.l_orderkey = c.l_orderkey AND l.l_linenumber = c.l_linenumber");
            statement.execute("INSERT INTO lineitem SELECT " + values + " FROM changes WHERE NOT deleted");
            statement.execute("COMMIT");
            statement.execute("TRUNCATE changes");
        }
        return changes.size();
    }
}

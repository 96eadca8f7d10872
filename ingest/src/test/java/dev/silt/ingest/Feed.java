package dev.silt.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import dev.silt.ingest.apply.AheadDecoder;
import dev.silt.ingest.apply.Applier;
import dev.silt.ingest.apply.Decoded;
import dev.silt.ingest.apply.SystemTables;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.SourceDefinition;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A source without Kafka: records go through the real decoders into a real database. JSON is written with ' for ". */
public final class Feed implements AutoCloseable {
    private final Path folder;
    private final List<ConsumerRecord<ByteBuffer, ByteBuffer>> pending = new ArrayList<>();
    private Database database;
    private SourceDefinition source;
    private SchemaRegistry registry;
    private AheadDecoder ahead;
    private Applier applier;
    private long committed;

    public Feed(Path folder) {
        this.folder = folder;
        open();
    }

    public static ByteBuffer json(String text) {
        return text == null ? null : ByteBuffer.wrap(text.replace('\'', '"').getBytes(UTF_8));
    }

    /** A Debezium envelope. */
    public static String event(String operation, String before, String after) {
        return "{'before':%s,'after':%s,'source':{'lsn':1},'op':'%s','ts_ms':1}".formatted(before, after, operation);
    }

    /** An envelope with Connect's schema, whose rows have these fields. */
    public static String withSchema(String fields, String event) {
        return "{'schema':{'type':'struct','fields':[{'type':'struct','fields':[%s],'field':'after'}]},'payload':%s}"
                .formatted(fields, event);
    }

    /** Declares the table {@code t}. Each column is a name, a type, and perhaps {@code !} for NOT NULL and {@code =default}. */
    public Feed table(String key, String... columns) {
        List<Column> parsed = new ArrayList<>();
        for (String column : columns) {
            String[] words = column.split(" ", -1);
            Column next = Column.of(words[0], type(words[1])).withNullable(!column.contains(" !"));
            if (column.contains(" =")) {
                ValueVector value = ValueVector.create(next.type().layout(), 1);
                new ValueParser(next.type(), ValueParser.Mode.EXACT)
                        .parse(column.substring(column.indexOf('=') + 1), value);
                next = next.withDefault(Values.read(next.type(), value, 0));
            }
            parsed.add(next);
        }
        List<String> keyColumns = key.isEmpty() ? List.of() : List.of(key.split(",", -1));
        database.write(transaction -> transaction.createTable(TableSchema.create("t", parsed, keyColumns, List.of())));
        return this;
    }

    /** Options come as names and values in turn. */
    public Feed source(String format, String... options) {
        Map<String, String> all = new HashMap<>(Map.of("format", format, "topic", "db.t"));
        for (int i = 0; i < options.length; i += 2) {
            all.put(options[i], options[i + 1]);
        }
        source = SourceDefinition.parse("s", null, all);
        ahead = new AheadDecoder(database, source, registry);
        applier = new Applier(source, registry);
        return this;
    }

    public Feed registry(SchemaRegistry schemas) {
        registry = schemas;
        return this;
    }

    public Feed send(String... values) {
        for (String value : values) {
            keyed(null, value);
        }
        return this;
    }

    /** Headers come as names and values in turn. */
    public Feed keyed(String key, String value, String... headers) {
        raw(json(key), json(value));
        for (int i = 0; i < headers.length; i += 2) {
            pending.getLast().headers().add(headers[i], json(headers[i + 1]).array());
        }
        return this;
    }

    public Feed raw(ByteBuffer key, ByteBuffer value) {
        pending.add(new ConsumerRecord<>("db.t", 0, committed + pending.size(), key, value));
        return this;
    }

    public Feed commit() {
        return commit(() -> {});
    }

    /** Commits what has been sent, running {@code meanwhile} between decoding and applying. */
    public Feed commit(Runnable meanwhile) {
        if (!pending.isEmpty()) {
            ahead.decode(pending);
            Decoded decoded = ahead.finish(pending.size());
            meanwhile.run();
            database.write(transaction -> applier.apply(transaction, pending, committed, decoded));
            committed += pending.size();
            pending.clear();
        }
        return this;
    }

    /**
     * Applies what has been sent, once to {@code t} and once to a table that the source must create, and undoes it.
     * Whatever the records hold, nothing may be thrown, and each stored value must read back from its own text.
     */
    public void tryOut() {
        List<ConsumerRecord<ByteBuffer, ByteBuffer>> records = new ArrayList<>(pending);
        pending.forEach(record -> records.add(new ConsumerRecord<>("db.made", 0, 0, record.key(), record.value())));
        pending.clear();
        try (Transaction transaction = database.begin()) {
            applier.apply(transaction, records, 0, null);
            transaction.tables().forEach(Feed::requireSoundValues);
        }
    }

    private static void requireSoundValues(Table table) {
        List<Column> columns = table.schema().columns();
        new TableScan(table, new ScanRequest(columns, List.of(), true)).forEachDense((vectors, count) -> {
            for (int slot = 0; slot < vectors.length; slot++) {
                Column column = columns.get(slot);
                for (int row = 0; row < count; row++) {
                    if (!vectors[slot].isNull(row)) {
                        ValueVector again = ValueVector.create(column.type().layout(), 1);
                        new ValueParser(column.type(), ValueParser.Mode.EXACT)
                                .parse(
                                        new ValueFormatter(column.type(), ValueFormatter.Style.POSTGRES)
                                                .toString(vectors[slot], row),
                                        again);
                        assertThat(Values.read(column.type(), again, 0))
                                .isEqualTo(Values.read(column.type(), vectors[slot], row));
                    }
                }
            }
        });
    }

    public long retry() {
        commit();
        long[] gone = {0};
        database.write(transaction -> gone[0] = new Applier(source, registry).retry(transaction));
        applier = new Applier(source, registry);
        return gone[0];
    }

    /** Moves the changes from the log into files, and opens the database again. */
    public Feed restart() {
        commit();
        database.maintenance().persist();
        database.close();
        open();
        ahead = new AheadDecoder(database, source, registry);
        applier = new Applier(source, registry);
        return this;
    }

    public void changeType(String name, String spelling) {
        database.write(transaction -> {
            Column column = transaction.table("t").schema().column(name);
            DataType type = type(spelling);
            transaction.changeColumnType("t", column, type, values -> {
                ValueVector converted = ValueVector.create(type.layout(), values.size());
                for (int row = 0; row < values.size(); row++) {
                    if (values.isNull(row)) {
                        converted.appendNull();
                    } else {
                        new ValueParser(type, ValueParser.Mode.EXACT).parse(text(column, values, row), converted);
                    }
                }
                return converted;
            });
        });
    }

    public Database database() {
        return database;
    }

    public List<String> rows() {
        return rows("t");
    }

    /** A table's rows in order, with bars between the values of the named columns, or else of all. */
    public List<String> rows(String name, String... columnNames) {
        commit();
        try (Snapshot snapshot = database.snapshot()) {
            Table table = snapshot.table(name);
            List<Column> columns = columnNames.length == 0
                    ? table.schema().columns()
                    : List.of(columnNames).stream().map(table.schema()::column).toList();
            List<String> rows = new ArrayList<>();
            new TableScan(table, new ScanRequest(columns, List.of(), true)).forEachDense((vectors, count) -> {
                for (int row = 0; row < count; row++) {
                    StringJoiner line = new StringJoiner("|");
                    for (int slot = 0; slot < vectors.length; slot++) {
                        line.add(vectors[slot].isNull(row) ? "null" : text(columns.get(slot), vectors[slot], row));
                    }
                    rows.add(line.toString());
                }
            });
            return rows;
        }
    }

    /** The columns of {@code t}, as {@link #table} takes them. */
    public List<String> columns() {
        commit();
        try (Snapshot snapshot = database.snapshot()) {
            return snapshot.table("t").schema().columns().stream()
                    .map(column -> column.name() + " " + column.type() + (column.nullable() ? "" : " !"))
                    .toList();
        }
    }

    public List<String> reasons() {
        return rows("system.dead_letters", "reason");
    }

    @Override
    public void close() {
        database.close();
    }

    private void open() {
        database = Database.open(folder, DatabaseOptions.defaults());
        database.write(SystemTables::prepare);
    }

    private static String text(Column column, ValueVector values, int row) {
        return new ValueFormatter(column.type(), ValueFormatter.Style.ISO).toString(values, row);
    }

    private static DataType type(String spelling) {
        String[] parts = spelling.split("[(,)]", -1);
        return new DataType(
                TypeKind.valueOf(parts[0]),
                parts.length > 1 ? Integer.parseInt(parts[1]) : DataType.UNSPECIFIED,
                parts.length > 3 ? Integer.parseInt(parts[2]) : 0);
    }
}

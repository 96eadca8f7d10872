package dev.silt.ingest.apply;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.ingest.json.JsonTrees;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The table {@code system.dead_letters}, which keeps each record that could not be applied, byte for byte. */
public final class DeadLetters {
    private static final TableSchema SCHEMA = TableSchema.create(
            "system.dead_letters",
            List.of(
                    Column.of("source", DataType.VARCHAR),
                    Column.of("id", DataType.BIGINT),
                    Column.of("topic", DataType.VARCHAR).notNull(),
                    Column.of("kafka_partition", DataType.INTEGER).notNull(),
                    Column.of("kafka_offset", DataType.BIGINT).notNull(),
                    Column.of("reason", DataType.VARCHAR).notNull(),
                    Column.of("state", DataType.VARCHAR).notNull(),
                    Column.of("failed_at", DataType.TIMESTAMPTZ).notNull(),
                    Column.of("raw_key", DataType.VARBINARY),
                    Column.of("raw_value", DataType.VARBINARY),
                    Column.of("headers", DataType.JSON).notNull()),
            List.of("source", "id"),
            List.of());

    private static final int SOURCE = 0;
    private static final int ID = 1;
    private static final int TOPIC = 2;
    private static final int PARTITION = 3;
    private static final int OFFSET = 4;
    private static final int REASON = 5;
    private static final int STATE = 6;
    private static final int KEY = 8;
    private static final int VALUE = 9;
    private static final int HEADERS = 10;
    private static final long MAX_CHUNK_BYTES = 16 << 20;

    enum State {
        OPEN,
        /** A newer change set a part of the row, or only one of the record's rows: the rest is for a person to judge. */
        OVERTAKEN,
        /** A newer change replaced or deleted the row. */
        SUPERSEDED;

        String publicName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The id is the record's number among all of its source's, so a greater one is newer. */
    record Letter(long id, ConsumerRecord<ByteBuffer, ByteBuffer> record, String reason) {}

    private DeadLetters() {}

    static void createTable(Transaction transaction) {
        SystemTables.ensure(transaction, SCHEMA);
    }

    public static void removeAll(Transaction transaction, String source) {
        SystemTables.delete(transaction, SCHEMA, row -> row.text(SOURCE).equals(source));
    }

    /** Of all sources. */
    static long count(ReadView view) {
        Table table = view.findTable(SCHEMA.name());
        return table == null ? 0 : table.rowCount();
    }

    static void add(Transaction transaction, String source, List<Letter> letters) {
        createTable(transaction);
        ChangeBatch batch = new ChangeBatch(SCHEMA);
        Instant now = Instant.now();
        for (Letter letter : letters) {
            ConsumerRecord<ByteBuffer, ByteBuffer> record = letter.record;
            SystemTables.append(
                    batch,
                    ChangeKind.UPSERT,
                    source,
                    letter.id,
                    record.topic(),
                    record.partition(),
                    record.offset(),
                    letter.reason,
                    State.OPEN.publicName(),
                    now,
                    bytes(record.key()),
                    bytes(record.value()),
                    headers(record));
        }
        transaction.apply(SCHEMA.name(), batch);
    }

    static void setStates(Transaction transaction, String source, Map<Long, State> states) {
        List<Column> columns = SCHEMA.columns();
        ChangeBatch batch = new ChangeBatch(SCHEMA, List.of(columns.get(SOURCE), columns.get(ID), columns.get(STATE)));
        states.forEach((id, state) -> SystemTables.append(batch, ChangeKind.UPDATE, source, id, state.publicName()));
        transaction.apply(SCHEMA.name(), batch);
    }

    static long remove(Transaction transaction, String source, State state) {
        return SystemTables.delete(transaction, SCHEMA, row -> isIn(row, source, state));
    }

    static void remove(Transaction transaction, String source, List<Letter> letters) {
        ChangeBatch batch = new ChangeBatch(SCHEMA, SCHEMA.keyColumns());
        letters.forEach(letter -> SystemTables.append(batch, ChangeKind.DELETE, source, letter.id));
        transaction.apply(SCHEMA.name(), batch);
    }

    /** Visits a source's letters in one state, oldest first and some at a time, as they were at the call. */
    static void forEach(ReadView view, String source, State state, Consumer<List<Letter>> visitor) {
        List<Letter> chunk = new ArrayList<>();
        long[] chunkBytes = {0};
        SystemTables.scan(view, SCHEMA, row -> {
            if (isIn(row, source, state)) {
                chunk.add(read(row));
                ByteBuffer value = chunk.getLast().record.value();
                chunkBytes[0] += 1024 + (value == null ? 0 : value.remaining());
            }
            if (chunkBytes[0] >= MAX_CHUNK_BYTES) {
                visitor.accept(List.copyOf(chunk));
                chunk.clear();
                chunkBytes[0] = 0;
            }
        });
        if (!chunk.isEmpty()) {
            visitor.accept(chunk);
        }
    }

    private static boolean isIn(SystemTables.Row row, String source, State state) {
        return row.text(SOURCE).equals(source) && row.text(STATE).equals(state.publicName());
    }

    private static Letter read(SystemTables.Row row) {
        ConsumerRecord<ByteBuffer, ByteBuffer> record = new ConsumerRecord<>(
                row.text(TOPIC),
                (int) row.number(PARTITION),
                row.number(OFFSET),
                row.find(KEY) instanceof byte[] key ? ByteBuffer.wrap(key) : null,
                row.find(VALUE) instanceof byte[] value ? ByteBuffer.wrap(value) : null);
        for (Map.Entry<String, JsonNode> header :
                JsonTrees.parse(row.text(HEADERS).getBytes(UTF_8)).properties()) {
            String value = header.getValue().textValue();
            record.headers()
                    .add(
                            header.getKey(),
                            value == null ? null : Base64.getDecoder().decode(value));
        }
        return new Letter(row.number(ID), record, row.text(REASON));
    }

    private static String headers(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        Map<String, @Nullable String> headers = new LinkedHashMap<>();
        for (Header header : record.headers()) {
            headers.put(
                    header.key(),
                    header.value() == null ? null : Base64.getEncoder().encodeToString(header.value()));
        }
        return JsonTrees.write(headers);
    }

    private static byte @Nullable [] bytes(@Nullable ByteBuffer buffer) {
        if (buffer == null) {
            return null;
        }
        byte[] copy = new byte[buffer.remaining()];
        buffer.get(buffer.position(), copy);
        return copy;
    }
}

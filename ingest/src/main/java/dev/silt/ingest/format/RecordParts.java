package dev.silt.ingest.format;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.ingest.avro.AvroTranscoder;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Opens the value, the key and the headers of one record after another. */
public final class RecordParts {
    private static final String VALUE_SCHEMA = "__value_schema_id";
    private static final String KEY_SCHEMA = "__key_schema_id";
    private static final String OLD_KEY = "__debezium.oldkey";
    private static final String NEW_KEY = "__debezium.newkey";

    private final @Nullable SchemaRegistry registry;
    private final Document value;
    private final Document key;
    private final Document header = new Document(null);
    private final TextBuffer wrappedKey = new TextBuffer();
    private ConsumerRecord<ByteBuffer, ByteBuffer> record = new ConsumerRecord<>("", 0, 0, null, null);
    private @Nullable Field keyShape;
    private @Nullable Field wrappedKeyShape;

    /** Takes a registry if the source's encoding is Avro. */
    public RecordParts(@Nullable SchemaRegistry registry) {
        this.registry = registry;
        value = new Document(registry);
        key = new Document(registry);
    }

    /** Fetches a record's schemas, so that no commit has to wait for the registry. */
    public static void loadSchemas(SchemaRegistry registry, ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        loadSchema(registry, record.key(), record.headers().lastHeader(KEY_SCHEMA));
        loadSchema(registry, record.value(), record.headers().lastHeader(VALUE_SCHEMA));
    }

    /** Whether a record is the delete that begins a change of key. */
    public static boolean beginsMove(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return record.headers().lastHeader(NEW_KEY) != null && record.value() != null;
    }

    /** Whether a record is the insert that completes a change of key. */
    public static boolean endsMove(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return record.headers().lastHeader(OLD_KEY) != null;
    }

    public void moveTo(ConsumerRecord<ByteBuffer, ByteBuffer> next) {
        record = next;
    }

    ConsumerRecord<ByteBuffer, ByteBuffer> record() {
        return record;
    }

    /** The value's payload, or null for a tombstone. */
    @Nullable
    JsonReader openValue() {
        ByteBuffer bytes = record.value();
        if (bytes == null) {
            return null;
        }
        if (registry == null) {
            value.openJson(record.topic(), bytes);
        } else if (!value.tryOpenAvro(bytes, record.headers().lastHeader(VALUE_SCHEMA))) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "the value is not Avro in Confluent's framing, which starts with a zero byte and a schema id");
        }
        if (value.json().tryNull()) {
            value.close();
            return null;
        }
        return value.json();
    }

    @Nullable
    Field valueShape() {
        return value.shape();
    }

    void closeValue() {
        value.close();
    }

    /** The key as an object, or null if there is none. A bare value stands for the table's only key column. */
    @Nullable
    JsonReader openKey(TableSchema table) {
        ByteBuffer bytes = record.key();
        if (bytes == null) {
            return null;
        }
        JsonReader json = openKey(bytes);
        keyShape = key.shape();
        if (json.peek() == '{') {
            return json;
        }
        if (table.primaryKey().size() != 1) {
            return null;
        }
        String column = table.keyColumns().getFirst().name();
        wrappedKey.clear();
        wrappedKey.append('{').append(JsonTrees.write(column)).append(':');
        int length = json.end() - json.position();
        boolean isText = table.keyColumns().getFirst().type().kind() == TypeKind.VARCHAR && json.peek() != '"';
        if (keyShape != null || (!isText && Json.isValid(json.data(), json.position(), length))) {
            json.readRaw();
            wrappedKey.append(json.text(), json.textStart(), json.textLength());
        } else {
            json.reset(bytes);
            Json.quote(json.data(), json.position(), json.end() - json.position(), wrappedKey);
        }
        wrappedKey.append('}');
        keyShape = keyShape == null ? null : wrap(column, keyShape);
        json.reset(wrappedKey.data(), 0, wrappedKey.length());
        return json;
    }

    /** The shape of the key last opened. */
    @Nullable
    Field keyShape() {
        return keyShape;
    }

    /** The names of the key's members; none if the record has no key. */
    List<String> keyNames() {
        List<String> names = new ArrayList<>();
        JsonReader json = record.key() == null ? null : openKey(record.key());
        if (json == null || (key.shape() != null && json.tryNull())) {
            return names;
        }
        if (json.peek() != '{') {
            throw new SiltException(
                    ErrorCode.INVALID_DEFINITION,
                    "the record's key does not name its columns: declare the table with CREATE TABLE, then ALTER SOURCE … RETRY DEAD LETTERS");
        }
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            json.readName();
            names.add(json.textAsString());
            json.skipValue();
        }
        return names;
    }

    /** Names a change of key alike for its delete and its insert. Null if the record is neither, or is unreadable. */
    public @Nullable String move() {
        Header newKey = record.headers().lastHeader(NEW_KEY);
        Header other = newKey != null ? newKey : record.headers().lastHeader(OLD_KEY);
        if (other == null || other.value() == null || record.key() == null) {
            return null;
        }
        try {
            openKey(record.key());
            header.openJson(record.topic(), ByteBuffer.wrap(other.value()));
            return newKey != null
                    ? key.compactPayload() + header.compactPayload()
                    : header.compactPayload() + key.compactPayload();
        } catch (SiltException e) {
            if (e.code().category() != ErrorCode.Category.REQUEST) {
                throw e;
            }
            return null;
        }
    }

    private JsonReader openKey(ByteBuffer bytes) {
        if (!key.tryOpenAvro(bytes, record.headers().lastHeader(KEY_SCHEMA))) {
            key.openJson(record.topic(), bytes);
        }
        return key.json();
    }

    /** Readers are cached by their shape's identity, so an equal shape is used again. */
    private Field wrap(String column, Field bare) {
        Field member = new Field(column, bare.wire(), bare.type(), bare.size(), false, null, bare.children());
        Field wrapped = Field.of("", WireType.STRUCT, DataType.JSON).withChildren(List.of(member));
        if (wrappedKeyShape == null || !wrappedKeyShape.equals(wrapped)) {
            wrappedKeyShape = wrapped;
        }
        return wrappedKeyShape;
    }

    private static void loadSchema(SchemaRegistry registry, @Nullable ByteBuffer bytes, @Nullable Header header) {
        String identity = bytes == null ? null : AvroTranscoder.identity(bytes, header);
        try {
            if (identity != null) {
                registry.schema(identity);
            }
        } catch (SiltException e) {
            // Decoding meets the record's own faults again, and reports them.
            if (e.code().category() != ErrorCode.Category.REQUEST) {
                throw e;
            }
        }
    }
}

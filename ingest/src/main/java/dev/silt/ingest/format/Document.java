package dev.silt.ingest.format;

import dev.silt.ingest.avro.AvroTranscoder;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.shape.ConnectSchemas;
import dev.silt.ingest.shape.Field;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Opens keys or values, in whichever wrapping they come, as JSON with perhaps a shape. */
final class Document {
    private static final int MAX_SHAPES = 1024;

    /** All that comes before the payload in a topic's last record with a schema. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed, and the reader matches against an array.
    private record Opening(byte[] bytes, @Nullable Field shape) {}

    private final JsonReader json = new JsonReader();
    private final @Nullable AvroTranscoder avro;
    private final Map<String, Opening> openings = new HashMap<>();
    private final Map<ByteBuffer, Field> shapes = new HashMap<>();
    private @Nullable Field shape;
    private boolean wrapped;

    /** Takes a registry if documents may be Avro. */
    Document(@Nullable SchemaRegistry registry) {
        avro = registry == null ? null : new AvroTranscoder(registry);
    }

    JsonReader json() {
        return json;
    }

    @Nullable
    Field shape() {
        return shape;
    }

    /** Opens a document if it is Avro. */
    boolean tryOpenAvro(ByteBuffer bytes, @Nullable Header schemaHeader) {
        String identity = avro == null ? null : AvroTranscoder.identity(bytes, schemaHeader);
        if (avro == null || identity == null) {
            return false;
        }
        shape = avro.transcode(identity, bytes, json);
        wrapped = false;
        return true;
    }

    /** Leaves the reader at the payload. */
    void openJson(String topic, ByteBuffer bytes) {
        json.reset(bytes);
        shape = null;
        wrapped = false;
        Opening opening = openings.isEmpty() ? null : openings.get(topic);
        if (opening != null && json.tryBytes(opening.bytes)) {
            shape = opening.shape;
            wrapped = true;
        } else if (mayBeWrapped()) {
            unwrap(topic);
        }
    }

    /** Checks what follows the payload, which has been read. */
    void close() {
        if (wrapped) {
            while (json.nextMember()) {
                json.readName();
                json.skipValue();
            }
        }
        json.expectEnd();
    }

    /** The payload's JSON, without spaces between its tokens. */
    String compactPayload() {
        json.readRaw();
        return JsonTrees.parse(json.copyText()).toString();
    }

    private boolean mayBeWrapped() {
        if (json.peek() != '{' || json.position() + 2 >= json.end()) {
            return false;
        }
        byte[] data = json.data();
        int initial = data[json.position() + 2];
        return data[json.position() + 1] != '"' || initial == 's' || initial == 'p';
    }

    /** Connect's wrapping is an object with just a schema and a payload. A row may well have either name. */
    private void unwrap(String topic) {
        int start = json.position();
        int schema = -1;
        int payload = -1;
        for (boolean more = json.beginObject(); more; more = json.nextMember()) {
            json.readName();
            if (json.textIs("payload")) {
                payload = json.position();
            } else if (json.textIs("schema") && isSchema()) {
                schema = json.position();
            } else {
                json.seek(start);
                return;
            }
            json.skipValue();
        }
        if (schema < 0 || payload < 0) {
            json.seek(start);
            return;
        }
        json.seek(schema);
        shape = json.tryNull() ? null : readShape();
        if (schema < payload) {
            openings.put(topic, new Opening(Arrays.copyOfRange(json.data(), start, payload), shape));
        }
        json.seek(payload);
        wrapped = true;
    }

    private boolean isSchema() {
        int start = json.position();
        boolean isSchema = json.tryNull() || json.findMember("type");
        json.seek(start);
        return isSchema;
    }

    private Field readShape() {
        json.readRaw();
        byte[] schema = json.copyText();
        if (shapes.size() >= MAX_SHAPES) {
            shapes.clear();
        }
        return shapes.computeIfAbsent(ByteBuffer.wrap(schema), _ -> ConnectSchemas.parse(JsonTrees.parse(schema)));
    }
}

package dev.silt.ingest.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.row.RowChanges;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Reads just enough of records to put them in order. It leaves reporting a bad row to its decoder. */
public final class EventInspector {
    /** An event's place in its transaction, counted from 1 among the events of its table. */
    public record Membership(String transaction, long order) {}

    /** The end of a transaction, with the number of events in each of its tables. */
    public record End(String transaction, Map<String, Long> counts) {}

    private final RecordParts parts;

    public EventInspector(@Nullable SchemaRegistry registry) {
        parts = new RecordParts(registry);
    }

    public @Nullable Membership membership(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return inspect(record, json -> {
            if (!json.findMember("transaction") || json.peek() != '{') {
                return null;
            }
            String id = null;
            long order = 0;
            for (boolean more = json.beginObject(); more; more = json.nextMember()) {
                json.readName();
                if (json.textIs("id")) {
                    json.readText();
                    id = json.textAsString();
                } else if (json.textIs("data_collection_order") && json.tryInteger()) {
                    order = json.integer();
                } else {
                    json.skipValue();
                }
            }
            return id == null ? null : new Membership(stableId(id), order);
        });
    }

    /** Reads a record of the transaction topic: null unless it is an END. Throws if it is no boundary at all. */
    public @Nullable End end(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        parts.moveTo(record);
        JsonReader json = parts.openValue();
        JsonNode boundary = json == null ? null : JsonTrees.read(json);
        if (boundary == null || boundary.path("status").asText().equals("BEGIN")) {
            return null;
        }
        Map<String, Long> counts = new LinkedHashMap<>();
        for (JsonNode table : boundary.path("data_collections")) {
            counts.merge(
                    table.path("data_collection").asText(),
                    table.path("event_count").asLong(),
                    Long::sum);
        }
        if (!boundary.path("status").asText().equals("END")
                || !boundary.hasNonNull("id")
                || (counts.isEmpty() && boundary.path("event_count").asLong() > 0)) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE, "it is neither a BEGIN nor an END with an id and its data_collections");
        }
        return new End(stableId(boundary.path("id").asText()), counts);
    }

    public boolean isTruncate(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return record.key() == null && hasOperation(record, "t");
    }

    public boolean isCanalTruncate(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return Boolean.TRUE.equals(inspect(record, json -> {
            if (!json.findMember("type")) {
                return false;
            }
            json.readText();
            return json.textAsString().equalsIgnoreCase("truncate");
        }));
    }

    /** Whether a record is a delete, in an envelope or flattened. */
    public boolean isDelete(ConsumerRecord<ByteBuffer, ByteBuffer> record, boolean flattened) {
        return flattened ? Boolean.TRUE.equals(inspect(record, RowChanges::hasDeletedFlag)) : hasOperation(record, "d");
    }

    public @Nullable String sourceTable(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return inspect(record, json -> {
            if (!json.findMember("source") || !json.findMember("table") || json.peek() != '"') {
                return null;
            }
            json.readString();
            return json.textAsString();
        });
    }

    /** When the connector made an event, in the finest unit that it gives. */
    public @Nullable Long connectorClock(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        return inspect(record, json -> {
            JsonNode event = JsonTrees.read(json);
            for (String clock : new String[] {"ts_ns", "ts_us", "ts_ms"}) {
                if (event.path(clock).isIntegralNumber()) {
                    return event.path(clock).asLong();
                }
            }
            return null;
        });
    }

    public @Nullable String move(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        parts.moveTo(record);
        return parts.move();
    }

    /** PostgreSQL's ids are the transaction's number and a log position, which changes from event to event. */
    private static String stableId(String id) {
        int colon = id.indexOf(':');
        for (int i = 0; i < id.length(); i++) {
            if (i != colon && (id.charAt(i) < '0' || id.charAt(i) > '9')) {
                return id;
            }
        }
        return colon < 0 ? id : id.substring(0, colon);
    }

    private boolean hasOperation(ConsumerRecord<ByteBuffer, ByteBuffer> record, String operation) {
        return Boolean.TRUE.equals(inspect(record, json -> {
            if (!json.findMember("op")) {
                return false;
            }
            json.readText();
            return json.textIs(operation);
        }));
    }

    private <T> @Nullable T inspect(
            ConsumerRecord<ByteBuffer, ByteBuffer> record, Function<JsonReader, @Nullable T> question) {
        parts.moveTo(record);
        try {
            JsonReader json = parts.openValue();
            return json == null ? null : question.apply(json);
        } catch (SiltException e) {
            if (e.code().category() != ErrorCode.Category.REQUEST) {
                throw e;
            }
            return null;
        }
    }
}

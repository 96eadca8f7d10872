package dev.silt.ingest.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.ingest.format.ChangeCounts.Kind;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.row.TableWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Maxwell's events, of one row each. */
final class MaxwellDecoder extends MysqlLogDecoder {
    private static final String KEY_PREFIX = "pk.";

    MaxwellDecoder(Setup setup) {
        super(setup);
    }

    @Override
    void decode(String table, String type, JsonReader json, ChangeCounts counts) {
        if (type.startsWith("table-")
                || type.startsWith("database-")
                || type.equals("bootstrap-start")
                || type.equals("bootstrap-complete")) {
            return;
        }
        Kind kind = switch (type) {
            case "insert" -> Kind.INSERT;
            case "bootstrap-insert" -> Kind.SNAPSHOT;
            case "update" -> Kind.UPDATE;
            case "delete" -> Kind.DELETE;
            default -> throw malformed("the event's \"type\" is none of Maxwell's, such as insert, update and delete");
        };
        change(kind, table, null, requireData(), position(Member.OLD));
        counts.add(kind, 1);
    }

    @Override
    void tombstone(ChangeCounts counts) {
        JsonNode key = recordKey();
        String table = key.isObject() ? tableFor(key.path("table").textValue()) : null;
        TableWriter writer = table == null ? null : tables.find(table);
        if (writer != null && !writer.schema().isKeyless()) {
            changes.completeKey(
                    writer, null, JsonReader.of(JsonTrees.write(keyValues(key)).getBytes(UTF_8)));
            changes.delete(writer);
            counts.add(Kind.DELETE, 1);
        }
    }

    @Override
    List<String> keyNames() {
        if (position(Member.KEY_NAMES) >= 0) {
            return super.keyNames();
        }
        JsonNode key = recordKey();
        if (!key.isObject()) {
            throw malformed(
                    "neither the event nor the record's key shows the table's key: declare the table with CREATE TABLE, then ALTER SOURCE … RETRY DEAD LETTERS");
        }
        return List.copyOf(keyValues(key).keySet());
    }

    private JsonNode recordKey() {
        JsonReader json = new JsonReader();
        if (parts.record().key() != null) {
            json.reset(parts.record().key());
        }
        return json.peek() == '{' ? JsonTrees.read(json) : JsonTrees.parse(new byte[0]);
    }

    private static Map<String, JsonNode> keyValues(JsonNode key) {
        Map<String, JsonNode> values = new LinkedHashMap<>();
        key.propertyStream()
                .filter(member -> member.getKey().startsWith(KEY_PREFIX))
                .forEach(member -> values.put(member.getKey().substring(KEY_PREFIX.length()), member.getValue()));
        return values;
    }
}

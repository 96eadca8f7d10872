package dev.silt.ingest.format;

import dev.silt.ingest.format.ChangeCounts.Kind;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.json.JsonTrees;
import dev.silt.ingest.row.TableWriter;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.MysqlTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Canal's flat messages, of many rows each. */
final class CanalDecoder extends MysqlLogDecoder {
    private static final int MAX_SHAPES = 1024;

    private final Map<String, Field> shapes = new HashMap<>();

    CanalDecoder(Setup setup) {
        super(setup);
    }

    @Override
    void decode(String table, String type, JsonReader json, ChangeCounts counts) {
        if (type.equals("truncate")) {
            tables.truncate(table);
            counts.add(Kind.TRUNCATE, 1);
            return;
        }
        if ("true".equals(text(Member.IS_DDL))
                || type.equals("query")
                || type.equals("mheartbeat")
                || type.equals("tidb_watermark")) {
            return;
        }
        Kind kind = switch (type) {
            case "insert" -> Kind.INSERT;
            case "init" -> Kind.SNAPSHOT;
            case "update" -> Kind.UPDATE;
            case "delete" -> Kind.DELETE;
            default -> throw malformed("the event's \"type\" is none of Canal's, such as INSERT, UPDATE and DELETE");
        };
        Field shape = shape(json);
        List<Integer> rows = elements(json, requireData());
        List<Integer> olds = elements(json, position(Member.OLD));
        if (kind == Kind.UPDATE && !olds.isEmpty() && olds.size() != rows.size()) {
            throw malformed("the event has %d rows in \"data\", but %d in \"old\"".formatted(rows.size(), olds.size()));
        }
        for (int i = 0; i < rows.size(); i++) {
            if (rows.get(i) < 0) {
                throw malformed("the event has a null in \"data\"");
            }
            change(kind, table, shape, rows.get(i), i < olds.size() ? olds.get(i) : -1);
        }
        counts.add(kind, rows.size());
    }

    @Override
    void tombstone(ChangeCounts counts) {
        TableWriter writer = parts.record().key() == null ? null : tables.find(topicTable());
        if (writer != null) {
            deleteByRecordKey(writer);
            counts.add(Kind.DELETE, 1);
        }
    }

    private @Nullable Field shape(JsonReader json) {
        String types = text(Member.MYSQL_TYPES);
        if (types == null) {
            return null;
        }
        if (shapes.size() >= MAX_SHAPES) {
            shapes.clear();
        }
        return shapes.computeIfAbsent(types, _ -> MysqlTypes.parse(JsonTrees.parse(json.copyText())));
    }

    /** Where each element of an array stands, or -1 for a null. */
    private static List<Integer> elements(JsonReader json, int array) {
        List<Integer> starts = new ArrayList<>();
        if (array >= 0) {
            json.seek(array);
            for (boolean more = json.beginArray(); more; more = json.nextElement()) {
                starts.add(json.peek() == 'n' ? -1 : json.position());
                json.skipValue();
            }
        }
        return starts;
    }
}

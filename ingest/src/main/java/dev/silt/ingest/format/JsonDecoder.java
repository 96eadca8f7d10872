package dev.silt.ingest.format;

import dev.silt.engine.error.SiltException;
import dev.silt.ingest.format.ChangeCounts.Kind;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.row.RowChanges;
import dev.silt.ingest.row.TableWriter;
import dev.silt.ingest.row.Tables;
import dev.silt.ingest.shape.Field;
import org.jspecify.annotations.Nullable;

/** Records whose value is the row, as people and Debezium's flattening write them. */
final class JsonDecoder extends RecordDecoder {
    JsonDecoder(Setup setup) {
        super(setup);
    }

    @Override
    void decode(ChangeCounts counts) {
        JsonReader json = parts.openValue();
        if (json == null) {
            TableWriter writer = tables.find(topicTable());
            if (writer == null) {
                throw Tables.missing(topicTable());
            }
            deleteByRecordKey(writer);
            counts.add(Kind.DELETE, 1);
            return;
        }
        if (json.peek() == '[') {
            json.skipValue();
            throw malformed("the value is an array: send each row as a record of its own");
        }
        Field shape = parts.valueShape();
        TableWriter writer = tables.open(topicTable(), shape, json);
        int start = json.position();
        if (readIsDeleted(writer, shape, json)) {
            changes.cancel(writer);
            json.seek(start);
            boolean hasKey = changes.readDeleted(writer, shape, json);
            parts.closeValue();
            if (!hasKey) {
                completeKey(writer);
            }
            changes.delete(writer);
            counts.add(Kind.DELETE, 1);
            return;
        }
        parts.closeValue();
        if (!changes.hasWholeKey(writer, shape)) {
            completeKey(writer);
        }
        changes.upsert(writer, shape);
        counts.add(writer.schema().isKeyless() ? Kind.INSERT : Kind.UPDATE, 1);
    }

    /** The flag comes last, and a deleted row's other values may be fillers that fit no column. */
    private boolean readIsDeleted(TableWriter writer, @Nullable Field shape, JsonReader json) {
        int start = json.position();
        try {
            return changes.read(writer, shape, json);
        } catch (SiltException e) {
            json.seek(start);
            if (RowChanges.hasDeletedFlag(json)) {
                return true;
            }
            throw e;
        }
    }
}

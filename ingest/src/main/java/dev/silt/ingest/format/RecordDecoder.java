package dev.silt.ingest.format;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.row.RowChanges;
import dev.silt.ingest.row.TableWriter;
import dev.silt.ingest.row.Tables;
import dev.silt.ingest.row.Workspace;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns records of one format into changes in a workspace. It serves one thread. */
public abstract sealed class RecordDecoder permits DebeziumDecoder, JsonDecoder, MysqlLogDecoder {
    /**
     * What a decoder works with.
     *
     * @param registry present if the source's encoding is Avro
     * @param keysOnly whether to read just the keys of the changes, and to alter no table
     */
    public record Setup(
            SourceDefinition source,
            Workspace workspace,
            @Nullable SchemaRegistry registry,
            boolean keysOnly) {}

    final SourceDefinition source;
    final RecordParts parts;
    final Tables tables;
    final RowChanges changes;

    private final Workspace workspace;
    private final Map<String, String> tableNames = new HashMap<>();

    RecordDecoder(Setup setup) {
        source = setup.source;
        workspace = setup.workspace;
        parts = new RecordParts(setup.registry);
        tables = new Tables(workspace, source.decoding(), this::keyNames, setup.keysOnly);
        changes = new RowChanges(workspace, source.decoding(), setup.keysOnly);
    }

    public static RecordDecoder create(Setup setup) {
        return switch (setup.source.decoding().format()) {
            case DEBEZIUM -> new DebeziumDecoder(setup);
            case JSON -> new JsonDecoder(setup);
            case MAXWELL -> new MaxwellDecoder(setup);
            case CANAL -> new CanalDecoder(setup);
        };
    }

    /** Adds all of a record's changes, or none and returns what is wrong with it. Other failures are thrown. */
    public final @Nullable SiltException decode(
            ConsumerRecord<ByteBuffer, ByteBuffer> record, int number, ChangeCounts counts) {
        workspace.beginRecord(number);
        parts.moveTo(record);
        while (true) {
            try {
                decode(counts);
                return null;
            } catch (Workspace.DecodeAgain _) {
                // The table has changed, and the next round reads the record against it.
            } catch (SiltException e) {
                workspace.dropRecord();
                if (e.code().category() != ErrorCode.Category.REQUEST) {
                    throw e;
                }
                return e;
            }
        }
    }

    /** Decodes the record that {@link #parts} stands at, and counts its changes once nothing can fail. */
    abstract void decode(ChangeCounts counts);

    /** The columns of the current record's key at its source. */
    List<String> keyNames() {
        return parts.keyNames();
    }

    final String topicTable() {
        String topic = parts.record().topic();
        String table = tableNames.get(topic);
        if (table == null) {
            table = source.tableFor(topic);
            tableNames.put(topic, table);
        }
        return table;
    }

    /** Gives the open row what it lacks of its key from the record's key. */
    final void completeKey(TableWriter writer) {
        JsonReader key = parts.openKey(writer.schema());
        if (key != null) {
            changes.completeKey(writer, parts.keyShape(), key);
        }
    }

    final void deleteByRecordKey(TableWriter writer) {
        writer.requireKey("a delete");
        completeKey(writer);
        changes.delete(writer);
    }

    static SiltException malformed(String message) {
        return new SiltException(ErrorCode.INVALID_VALUE, message);
    }
}

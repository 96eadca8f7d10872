package dev.silt.ingest.apply;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.format.ChangeCounts;
import dev.silt.ingest.format.RecordDecoder;
import dev.silt.ingest.row.PendingRows;
import dev.silt.ingest.row.Workspace;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Decodes the next commit's records while the last one runs. It gives up on them if one needs a transaction. */
public final class AheadDecoder {
    private static final class NeedsTransaction extends RuntimeException {
        NeedsTransaction() {
            super(null, null, false, false);
        }
    }

    private record SnapshotHost(Database database) implements Workspace.Host {
        @Override
        public TableSchema findSchema(String name) {
            try (Snapshot snapshot = database.snapshot()) {
                Table table = snapshot.findTable(name);
                if (table == null) {
                    // The running commit may be creating it.
                    throw new NeedsTransaction();
                }
                return table.schema();
            }
        }

        @Override
        public Transaction apply(List<PendingRows> rows) {
            throw new NeedsTransaction();
        }

        @Override
        public void truncate(String table, int record) {
            throw new NeedsTransaction();
        }
    }

    private final Workspace workspace;
    private final RecordDecoder decoder;
    private List<Decoded.Failure> failures = new ArrayList<>();
    private ChangeCounts counts = new ChangeCounts();
    private int decoded;
    private boolean givenUp;

    public AheadDecoder(Database database, SourceDefinition source, @Nullable SchemaRegistry registry) {
        workspace = new Workspace(source.decoding(), new SnapshotHost(database));
        decoder = RecordDecoder.create(new RecordDecoder.Setup(source, workspace, registry, false));
    }

    /** Decodes the records that have been added to the list since the last call. */
    public void decode(List<ConsumerRecord<ByteBuffer, ByteBuffer>> records) {
        try {
            for (; !givenUp && decoded < records.size(); decoded++) {
                SiltException failure = decoder.decode(records.get(decoded), decoded, counts);
                if (failure != null) {
                    failures.add(new Decoded.Failure(decoded, failure));
                }
            }
        } catch (NeedsTransaction _) {
            givenUp = true;
        }
    }

    /** Ends a list of records. Null if they must be decoded inside their commit. */
    public @Nullable Decoded finish(int recordCount) {
        List<TableSchema> schemas = workspace.schemas();
        Decoded result = new Decoded(workspace.finish(), failures, counts, schemas);
        boolean complete = !givenUp && decoded == recordCount;
        failures = new ArrayList<>();
        counts = new ChangeCounts();
        decoded = 0;
        givenUp = false;
        return complete ? result : null;
    }
}

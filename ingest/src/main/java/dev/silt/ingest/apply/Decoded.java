package dev.silt.ingest.apply;

import dev.silt.engine.database.ReadView;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.ingest.format.ChangeCounts;
import dev.silt.ingest.row.PendingRows;
import java.util.List;

/**
 * Records that were decoded ahead of their commit.
 *
 * @param schemas what the tables were like at the time
 */
public record Decoded(List<PendingRows> rows, List<Failure> failures, ChangeCounts counts, List<TableSchema> schemas) {
    /** A record that cannot be applied, by its index among the records. */
    public record Failure(int record, SiltException cause) {}

    boolean isCurrent(ReadView view) {
        return schemas.stream().allMatch(schema -> {
            Table table = view.findTable(schema.name());
            return table != null && table.schema().equals(schema);
        });
    }
}

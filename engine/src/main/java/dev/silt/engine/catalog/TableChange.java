package dev.silt.engine.catalog;

import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one commit does to one table. Lists have an element for each of the table's parts. */
public sealed interface TableChange {
    long tableId();

    record Drop(long tableId) implements TableChange {}

    /**
     * Any other change, in three steps.
     *
     * @param schema the new definition, if there is one. It creates the table if the id is new
     * @param groups if not null, these replace all of the table's rows
     * @param deltas then these are applied, by position
     */
    record Write(
            long tableId,
            @Nullable TableSchema schema,
            @Nullable List<List<RowGroup>> groups,
            List<DeltaTree> deltas,
            long nextRowKey)
            implements TableChange {
        /** A table's trans layers, with its definition and its row groups if those are new. */
        public static Write of(Table table, boolean withSchema, boolean withGroups) {
            List<LayeredRows> parts = table.parts();
            return new Write(
                    table.id(),
                    withSchema ? table.schema() : null,
                    withGroups ? parts.stream().map(LayeredRows::groups).toList() : null,
                    parts.stream().map(LayeredRows::trans).toList(),
                    table.nextRowKey());
        }

        public boolean hasEntries() {
            return deltas.stream().anyMatch(delta -> !delta.isEmpty());
        }

        public Write withDeltas(List<DeltaTree> rebased) {
            return new Write(tableId, schema, groups, rebased, nextRowKey);
        }
    }

    /** Whether this does more than change rows by position. */
    default boolean isStructural() {
        return !(this instanceof Write write) || write.schema() != null || write.groups() != null;
    }
}

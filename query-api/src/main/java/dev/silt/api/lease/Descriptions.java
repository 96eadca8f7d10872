package dev.silt.api.lease;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.storage.ColumnChunk;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.StoredBlock;
import dev.silt.engine.table.Table;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.ValueRange;
import java.util.BitSet;
import java.util.List;

/** What clients are told about a lease and its tables, in JSON. */
public final class Descriptions {
    private Descriptions() {}

    public static String ofLease(Lease lease) {
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("id", lease.id())
                .put("ttl_ms", lease.lifetime().toMillis());
        try (Lease.Reader reader = lease.read(() -> {})) {
            reader.tableNames().forEach(json.putArray("tables")::add);
        }
        return json + "\n";
    }

    public static String ofTable(Table table, List<Feed> feeds, boolean withStatistics) {
        TableSchema schema = table.schema();
        ObjectNode json = JsonNodeFactory.instance
                .objectNode()
                .put("name", schema.name())
                .put("row_count", table.rowCount())
                .put("row_groups", Lease.rowGroups(table));
        ArrayNode key = json.putArray("primary_key");
        schema.primaryKey().forEach(id -> key.add(schema.column(id).name()));
        ArrayNode columns = json.putArray("columns");
        for (Column column : schema.columns()) {
            ObjectNode described = columns.addObject()
                    .put("name", column.name())
                    .put("type", column.type().toString())
                    .put("nullable", column.nullable());
            if (withStatistics) {
                describeValues(table, column, described.putObject("statistics"));
            }
        }
        ArrayNode topics = json.putArray("feeds");
        feeds.forEach(feed -> describe(feed, topics.addObject()));
        return json + "\n";
    }

    private static void describeValues(Table table, Column column, ObjectNode json) {
        json.put("distinct", table.distinctEstimate(column)).put("null_fraction", storedNullFraction(table, column));
        ValueRange range = table.range(column);
        // The bounds of strings are shortened, and so may not be text.
        if (column.type().layout() != Layout.BYTES
                && range.mayHaveValues()
                && !range.bounds().isNull(ValueRange.MINIMUM)
                && !range.bounds().isNull(ValueRange.MAXIMUM)) {
            ValueFormatter formatter = new ValueFormatter(column.type(), ValueFormatter.Style.ISO);
            json.put("min", formatter.toString(range.bounds(), ValueRange.MINIMUM));
            json.put("max", formatter.toString(range.bounds(), ValueRange.MAXIMUM));
        }
    }

    private static double storedNullFraction(Table table, Column column) {
        long rows = 0;
        long nulls = 0;
        for (RowGroup group : table.rows().groups()) {
            rows += group.rowCount();
            ColumnChunk chunk = group.chunk(column.id());
            if (chunk == null) {
                nulls += column.backfill().isNull(0) ? group.rowCount() : 0;
                continue;
            }
            for (StoredBlock block : chunk.blocks()) {
                nulls += block.statistics().nullCount();
            }
        }
        return (double) nulls / Math.max(1, rows);
    }

    private static void describe(Feed feed, ObjectNode json) {
        json.put("topic", feed.topic())
                .put("partition_count", feed.partitionCount())
                .put("first_partition_count", feed.firstPartitionCount());
        BitSet share = feed.share();
        if (share == null) {
            json.putNull("partitions");
            return;
        }
        ArrayNode ranges = json.putArray("partitions");
        for (int first = share.nextSetBit(0); first >= 0; first = share.nextSetBit(share.nextClearBit(first))) {
            ranges.addObject().put("first", first).put("last", share.nextClearBit(first) - 1);
        }
    }
}

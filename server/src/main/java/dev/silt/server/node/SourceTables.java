package dev.silt.server.node;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.JSON;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.ingest.PartitionStatus;
import dev.silt.ingest.SourceStatus;
import dev.silt.ingest.Sources;
import dev.silt.sql.spi.SystemTable;
import java.util.List;

/** {@code system.sources} and {@code system.partitions}. */
final class SourceTables {
    private static final List<Field<SourceStatus>> SOURCES = List.of(
            new Field<>("name", VARCHAR, SourceStatus::name),
            new Field<>("table_name", VARCHAR, SourceStatus::table),
            new Field<>("topics", VARCHAR, SourceStatus::topics),
            new Field<>("format", VARCHAR, SourceStatus::format),
            new Field<>("state", VARCHAR, SourceStatus::state),
            new Field<>("waiting_for", VARCHAR, SourceStatus::waitingFor),
            new Field<>("last_error", VARCHAR, SourceStatus::lastError),
            new Field<>("lag", BIGINT, SourceStatus::lag),
            new Field<>("records", BIGINT, SourceStatus::records),
            new Field<>("options", JSON, SourceStatus::options));
    private static final List<Field<PartitionStatus>> PARTITIONS = List.of(
            new Field<>("source", VARCHAR, PartitionStatus::source),
            new Field<>("topic", VARCHAR, PartitionStatus::topic),
            new Field<>("kafka_partition", INTEGER, PartitionStatus::partition),
            new Field<>("next_offset", BIGINT, PartitionStatus::nextOffset),
            new Field<>("end_offset", BIGINT, PartitionStatus::endOffset),
            new Field<>("lag", BIGINT, PartitionStatus::lag));

    private SourceTables() {}

    static List<SystemTable> of(Sources sources) {
        return List.of(
                Field.table("system.sources", SOURCES, sources::sources),
                Field.table("system.partitions", PARTITIONS, sources::partitions));
    }
}

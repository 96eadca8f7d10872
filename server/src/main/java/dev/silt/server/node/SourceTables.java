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
    private static final List<SystemColumn<SourceStatus>> SOURCES = List.of(
            new SystemColumn<>("name", VARCHAR, SourceStatus::name),
            new SystemColumn<>("table_name", VARCHAR, SourceStatus::table),
            new SystemColumn<>("topics", VARCHAR, SourceStatus::topics),
            new SystemColumn<>("format", VARCHAR, SourceStatus::format),
            new SystemColumn<>("state", VARCHAR, SourceStatus::state),
            new SystemColumn<>("waiting_for", VARCHAR, SourceStatus::waitingFor),
            new SystemColumn<>("last_error", VARCHAR, SourceStatus::lastError),
            new SystemColumn<>("lag", BIGINT, SourceStatus::lag),
            new SystemColumn<>("records", BIGINT, SourceStatus::records),
            new SystemColumn<>("options", JSON, SourceStatus::options));
    private static final List<SystemColumn<PartitionStatus>> PARTITIONS = List.of(
            new SystemColumn<>("source", VARCHAR, PartitionStatus::source),
            new SystemColumn<>("topic", VARCHAR, PartitionStatus::topic),
            new SystemColumn<>("kafka_partition", INTEGER, PartitionStatus::partition),
            new SystemColumn<>("next_offset", BIGINT, PartitionStatus::nextOffset),
            new SystemColumn<>("end_offset", BIGINT, PartitionStatus::endOffset),
            new SystemColumn<>("lag", BIGINT, PartitionStatus::lag));

    private SourceTables() {}

    static List<SystemTable> of(Sources sources) {
        return List.of(
                SystemColumn.table("system.sources", SOURCES, sources::sources),
                SystemColumn.table("system.partitions", PARTITIONS, sources::partitions));
    }
}

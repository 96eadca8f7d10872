package dev.silt.server.node;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.JSON;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.type.DataType;
import dev.silt.ingest.PartitionStatus;
import dev.silt.ingest.SourceStatus;
import dev.silt.ingest.Sources;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code system.sources} and {@code system.partitions}. */
final class SourceTables {
    private record Field<T>(String name, DataType type, Function<T, @Nullable Object> value) {}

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
                table("system.sources", SOURCES, sources::sources),
                table("system.partitions", PARTITIONS, sources::partitions));
    }

    private static <T> SystemTable table(String name, List<Field<T>> fields, Supplier<List<T>> items) {
        List<ResultColumn> columns = fields.stream()
                .map(field -> new ResultColumn(field.name, field.type))
                .toList();
        return new SystemTable(name, columns, () -> rows(fields, items.get()));
    }

    private static <T> List<List<@Nullable Object>> rows(List<Field<T>> fields, List<T> items) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (T item : items) {
            List<@Nullable Object> row = new ArrayList<>();
            fields.forEach(field -> row.add(field.value.apply(item)));
            rows.add(row);
        }
        return rows;
    }
}

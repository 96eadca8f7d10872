package dev.silt.engine.catalog;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A table's definition: its name; its columns, each an id, a name, a type's name, precision and scale, whether it is
 * nullable, its default and its backfill; the ids of the key and of the clustering; and the next column id.
 */
final class SchemaFormat {
    private SchemaFormat() {}

    static void write(ByteSink output, TableSchema schema) throws IOException {
        PlainFormat.writeText(output, schema.name());
        ListFormat.write(output, schema.columns(), column -> {
            output.writeInt(column.id());
            PlainFormat.writeText(output, column.name());
            PlainFormat.writeText(output, column.type().kind().name());
            output.writeInt(column.type().precision());
            output.writeInt(column.type().scale());
            output.writeBoolean(column.nullable());
            PlainFormat.writeVector(output, column.defaultValue());
            PlainFormat.writeVector(output, column.backfill());
        });
        ListFormat.write(output, schema.primaryKey(), output::writeInt);
        ListFormat.write(output, schema.clustering(), output::writeInt);
        output.writeInt(schema.nextColumnId());
    }

    static TableSchema read(ByteSource input) throws IOException {
        String name = PlainFormat.readText(input);
        List<Column> columns = ListFormat.read(
                input,
                () -> new Column(
                        input.readInt(),
                        PlainFormat.readText(input),
                        new DataType(TypeKind.valueOf(PlainFormat.readText(input)), input.readInt(), input.readInt()),
                        input.readBoolean(),
                        PlainFormat.readVector(input),
                        PlainFormat.readVector(input)));
        List<Integer> primaryKey = ListFormat.read(input, input::readInt);
        List<Integer> clustering = ListFormat.read(input, input::readInt);
        int nextColumnId = input.readInt();
        Set<Integer> ids = new HashSet<>();
        for (Column column : columns) {
            ByteSource.require(
                    column.id() > 0 && column.id() < nextColumnId && ids.add(column.id()),
                    "a column id is out of range");
            for (ValueVector value : List.of(column.defaultValue(), column.backfill())) {
                ByteSource.require(
                        value.size() == 1 && value.layout() == column.type().layout(), "a default is malformed");
            }
        }
        return new TableSchema(name, columns, primaryKey, clustering, nextColumnId);
    }
}

package dev.silt.engine.catalog;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import java.io.IOException;
import java.util.List;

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
        return new TableSchema(name, columns, primaryKey, clustering, input.readInt());
    }
}

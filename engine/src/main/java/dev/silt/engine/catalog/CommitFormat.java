package dev.silt.engine.catalog;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.ByteSource;
import dev.silt.engine.io.PlainFormat;
import dev.silt.engine.pdt.DeltaFormat;
import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.Table;
import java.io.IOException;
import java.util.List;

/**
 * A commit: a list of table changes and a list of properties.
 *
 * <p>A table change is the table's id and a byte of flags. Unless it is a drop, there follow the {@link SchemaFormat
 * schema} and each part's row groups, where flagged; each part's {@link DeltaFormat tree}; and the next hidden key. A
 * row group is its row count and the numbers of its files. A property is a namespace, a key, whether it has a value,
 * and that value.
 */
public final class CommitFormat {
    private static final int DROP = 1;
    private static final int HAS_SCHEMA = 2;
    private static final int HAS_GROUPS = 4;

    private CommitFormat() {}

    public static void write(ByteSink output, Commit commit) throws IOException {
        ListFormat.write(output, commit.tables(), change -> {
            output.writeLong(change.tableId());
            switch (change) {
                case TableChange.Drop _ -> output.writeByte(DROP);
                case TableChange.Write write -> writeTable(output, write);
            }
        });
        ListFormat.write(output, commit.properties(), property -> {
            PlainFormat.writeText(output, property.namespace());
            PlainFormat.writeText(output, property.key());
            output.writeBoolean(property.value() != null);
            if (property.value() != null) {
                PlainFormat.writeText(output, property.value());
            }
        });
    }

    /** Reads a commit that follows {@code before}, and opens its {@linkplain Commit#files files}, which the caller holds. */
    public static Commit read(ByteSource input, Store store, Catalog before) throws IOException {
        List<TableChange> tables = ListFormat.read(input, () -> readTable(input, store, before));
        List<Commit.Property> properties = ListFormat.read(
                input,
                () -> new Commit.Property(
                        PlainFormat.readText(input),
                        PlainFormat.readText(input),
                        input.readBoolean() ? PlainFormat.readText(input) : null));
        return new Commit(tables, properties);
    }

    private static void writeTable(ByteSink output, TableChange.Write write) throws IOException {
        output.writeByte((write.schema() == null ? 0 : HAS_SCHEMA) | (write.groups() == null ? 0 : HAS_GROUPS));
        if (write.schema() != null) {
            SchemaFormat.write(output, write.schema());
        }
        if (write.groups() != null) {
            ListFormat.write(output, write.groups(), groups -> writeGroups(output, groups));
        }
        ListFormat.write(output, write.deltas(), delta -> DeltaFormat.write(output, delta));
        output.writeLong(write.nextRowKey());
    }

    private static TableChange readTable(ByteSource input, Store store, Catalog before) throws IOException {
        long id = input.readLong();
        int flags = input.readByte();
        ByteSource.require((flags & ~(DROP | HAS_SCHEMA | HAS_GROUPS)) == 0, "a change has unknown flags");
        if ((flags & DROP) != 0) {
            return new TableChange.Drop(id);
        }
        TableSchema schema = (flags & HAS_SCHEMA) == 0 ? null : SchemaFormat.read(input);
        Table old = before.find(id);
        TableSchema current = schema != null || old == null ? schema : old.schema();
        if (current == null) {
            throw new IOException("it changes an unknown table");
        }
        List<List<RowGroup>> groups = (flags & HAS_GROUPS) == 0
                ? null
                : ListFormat.read(input, () -> readGroups(input, store, current.name()));
        List<DeltaTree> deltas = ListFormat.read(input, () -> DeltaFormat.read(input));
        return new TableChange.Write(id, schema, groups, deltas, input.readLong());
    }

    private static void writeGroups(ByteSink output, List<RowGroup> groups) throws IOException {
        ListFormat.write(output, groups, group -> {
            output.writeInt(group.rowCount());
            ListFormat.write(output, group.files(), file -> output.writeLong(file.number()));
        });
    }

    private static List<RowGroup> readGroups(ByteSource input, Store store, String table) throws IOException {
        return ListFormat.read(input, () -> {
            int rowCount = input.readInt();
            List<DataFile> files = ListFormat.read(input, () -> DataFile.open(store, input.readLong(), table));
            ByteSource.require(!files.isEmpty(), "a row group has no file");
            files.forEach(file -> file.requireRows(rowCount));
            return new RowGroup(rowCount, files);
        });
    }
}

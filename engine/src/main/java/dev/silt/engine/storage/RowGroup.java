package dev.silt.engine.storage;

import dev.silt.engine.codec.Block;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An immutable run of a table's rows, in sort order. It is a stack of files: the first has every column of its time,
 * and each later one replaces the columns that it holds.
 */
public final class RowGroup {
    public static final int TARGET_ROWS = 8 * Block.MAX_ROWS;

    /** Stands in for the storage of an empty table, so that inserts have a place. */
    public static final RowGroup EMPTY = new RowGroup(0, List.of());

    private final int rowCount;
    private final List<DataFile> files;
    private final Map<Integer, ColumnChunk> chunks = new HashMap<>();

    public RowGroup(int rowCount, List<DataFile> files) {
        this.rowCount = rowCount;
        this.files = List.copyOf(files);
        files.forEach(file -> chunks.putAll(file.chunks()));
    }

    public int rowCount() {
        return rowCount;
    }

    public int blockCount() {
        return Math.ceilDiv(rowCount, Block.MAX_ROWS);
    }

    public int blockRows(int block) {
        return Math.min(Block.MAX_ROWS, rowCount - block * Block.MAX_ROWS);
    }

    public List<DataFile> files() {
        return files;
    }

    /** Null for a column that was added after this group was written. */
    public @Nullable ColumnChunk chunk(int columnId) {
        return chunks.get(columnId);
    }

    /** A vector per sort column: the key of each block's first row, and then that of the group's last row. */
    public ValueVector[] blockKeys() {
        return files.getFirst().blockKeys();
    }

    public long bytesOnDisk() {
        return files.stream().mapToLong(DataFile::bytes).sum();
    }

    /** This group with some columns replaced by those of {@code newer}, which has the same rows. */
    public RowGroup withColumnsOf(RowGroup newer) {
        List<DataFile> stack = new ArrayList<>(files);
        stack.addAll(newer.files);
        RowGroup whole = new RowGroup(rowCount, stack);
        stack.subList(1, stack.size())
                .removeIf(file -> whole.chunks.values().stream().noneMatch(chunk -> chunk.file() == file));
        return new RowGroup(rowCount, stack);
    }
}

package dev.silt.engine.storage;

import dev.silt.engine.codec.Block;
import dev.silt.engine.codec.BlockEncoder;
import dev.silt.engine.codec.DistinctSketch;
import dev.silt.engine.codec.EncodedBlock;
import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.DurableOutput;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Turns rows that arrive in sort order into synced row group files. It holds one encoded group at most. */
public final class RowGroupWriter {
    /** A group of very wide rows ends early, once the block at hand holds this much text. */
    private static final long MAX_BLOCK_TEXT_BYTES = 64L << 20;

    private final Store store;
    private final List<Column> columns;
    private final List<Column> sortColumns;
    private final int rowsPerGroup;
    private final Consumer<DataFile> owner;
    private final BlockEncoder encoder = new BlockEncoder();
    private final ValueVector[] pending;
    private final ValueVector[] lastKey;
    private final List<List<EncodedBlock>> encoded = new ArrayList<>();
    private final List<DistinctSketch> sketches = new ArrayList<>();
    private final List<RowGroup> groups = new ArrayList<>();
    private ValueVector[] blockKeys = {};
    private int groupRows;

    /**
     * Starts the first group.
     *
     * @param sortColumns empty when only some columns of an existing group are written, which then never ends early
     * @param owner is given each new file, and must release it
     */
    public RowGroupWriter(
            Store store, List<Column> columns, List<Column> sortColumns, int rowsPerGroup, Consumer<DataFile> owner) {
        this.store = store;
        this.columns = columns;
        this.sortColumns = sortColumns;
        this.rowsPerGroup = rowsPerGroup;
        this.owner = owner;
        pending = Column.vectorsFor(columns);
        lastKey = Column.vectorsFor(sortColumns);
        startGroup();
    }

    /** Adds the rows from {@code from} up to {@code to}, given a vector for each column. */
    public void append(ValueVector[] vectors, int from, int to) {
        for (int next = from; next < to; ) {
            int rows = Math.min(to - next, Math.min(Block.MAX_ROWS - pending[0].size(), rowsPerGroup - groupRows));
            for (int slot = 0; slot < pending.length; slot++) {
                pending[slot].appendRange(vectors[slot], next, next + rows);
            }
            next += rows;
            groupRows += rows;
            if (groupRows == rowsPerGroup || (!sortColumns.isEmpty() && pendingTextBytes() > MAX_BLOCK_TEXT_BYTES)) {
                finishGroup();
            } else if (pending[0].size() == Block.MAX_ROWS) {
                finishBlock();
            }
        }
    }

    /** Returns the groups, whose files are then durable. */
    public List<RowGroup> finish() {
        if (groupRows > 0) {
            finishGroup();
        }
        try {
            store.files().syncDirectory(store.directory());
        } catch (IOException cause) {
            throw FileFormat.failed("sync " + store.directory(), cause);
        }
        return groups;
    }

    private long pendingTextBytes() {
        long bytes = 0;
        for (ValueVector vector : pending) {
            bytes += vector instanceof BytesVector text ? text.strings().usedBytes() : 0;
        }
        return bytes;
    }

    private void startGroup() {
        groupRows = 0;
        blockKeys = Column.vectorsFor(sortColumns);
        encoded.clear();
        sketches.clear();
        for (int slot = 0; slot < pending.length; slot++) {
            encoded.add(new ArrayList<>());
            sketches.add(new DistinctSketch());
        }
    }

    private void finishBlock() {
        int rows = pending[0].size();
        for (int slot = 0; slot < pending.length; slot++) {
            ValueVector values = pending[slot];
            int keySlot = Column.slotOf(sortColumns, columns.get(slot).id());
            if (keySlot >= 0) {
                blockKeys[keySlot].appendFrom(values, 0);
                lastKey[keySlot].fill(values, rows - 1, 1);
            }
            encoded.get(slot).add(encoder.encode(values, 0, rows, keySlot >= 0, sketches.get(slot)));
            values.reset(0);
        }
    }

    private void finishGroup() {
        if (pending[0].size() > 0) {
            finishBlock();
        }
        for (int slot = 0; slot < blockKeys.length; slot++) {
            blockKeys[slot].appendFrom(lastKey[slot], 0);
        }
        store.space()
                .require(encoded.stream()
                        .flatMap(List::stream)
                        .mapToLong(block -> block.bytes().length)
                        .sum());
        DataFile file = new DataFile(store, store.nextFileNumber());
        owner.accept(file);
        try {
            file.describe(blockKeys, DurableOutput.write(store.files(), file.path(), output -> write(file, output)));
        } catch (IOException cause) {
            throw FileFormat.failed("write " + file.path(), cause);
        }
        groups.add(new RowGroup(groupRows, List.of(file)));
        startGroup();
    }

    private void write(DataFile file, OutputStream output) throws IOException {
        output.write(FileFormat.ROW_GROUP.header());
        long position = FileFormat.HEADER_BYTES;
        for (int slot = 0; slot < pending.length; slot++) {
            List<ColumnChunk.Extent> blocks = new ArrayList<>();
            for (EncodedBlock block : encoded.get(slot)) {
                int length = block.bytes().length;
                output.write(block.bytes());
                int checksum = FileFormat.checksum(block.bytes(), 0, length);
                blocks.add(new ColumnChunk.Extent(position, length, checksum, block.statistics()));
                position += length;
            }
            ColumnChunk chunk = new ColumnChunk(file, blocks, sketches.get(slot));
            file.chunks().put(columns.get(slot).id(), chunk);
            // The next commit searches the keys, and should not wait for the disk. The rest stays only if there is
            // room.
            if (Column.slotOf(sortColumns, columns.get(slot).id()) >= 0
                    || store.buffers().freeBytes() > 2 * chunk.bytes()) {
                cache(chunk.blocks(), encoded.get(slot));
            }
        }
        ByteSink trailer = file.trailer(blockKeys);
        FileFormat.writeFrame(output, trailer.array(), trailer.size());
    }

    private void cache(List<StoredBlock> blocks, List<EncodedBlock> contents) {
        for (int i = 0; i < blocks.size(); i++) {
            byte[] bytes = contents.get(i).bytes();
            store.buffers()
                    .admit(blocks.get(i), Block.open(Arrays.copyOf(bytes, bytes.length + Block.PADDING), bytes.length));
        }
    }
}

package dev.silt.api.parquet;

import dev.hardwood.HardwoodContext;
import dev.hardwood.metadata.RowGroup;
import dev.hardwood.reader.ColumnReaders;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.RowGroupPredicate;
import dev.hardwood.schema.ColumnProjection;
import dev.silt.api.input.ColumnNames;
import dev.silt.api.input.Destination;
import dev.silt.api.input.Upload;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.stream.IntStream;

/** Loads a Parquet file into a table. Its metadata is at its end, so the file is kept on disk first. */
public final class ParquetReader {
    private final ParquetFileReader file;
    private final List<FileColumn> sources;
    private final ChangeBatch changes;
    private final Destination destination;
    private long rows;

    private ParquetReader(ParquetFileReader file, Destination destination) {
        this.file = file;
        this.destination = destination;
        TableSchema existing = destination.existing();
        sources = decode(() -> file.getFileSchema().getRootNode().children().stream()
                .map(field -> new FileColumn(field, existing != null))
                .toList());
        changes = existing == null ? new ChangeBatch(createTable()) : new ChangeBatch(existing, match(existing));
    }

    public static void read(Upload upload, int threads, Destination destination) throws IOException {
        FileChannel channel = upload.keep();
        // Closing the executor waits for its tasks, which may be in native code that reads the mapping.
        try (Arena mapping = Arena.ofShared();
                HardwoodContext context = HardwoodContext.create(threads);
                ExecutorService _ = context.executor()) {
            MappedFile content = new MappedFile(channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), mapping));
            try (ParquetFileReader file = decode(() -> ParquetFileReader.open(content, context))) {
                new ParquetReader(file, destination).load(content);
            }
        }
    }

    private void load(MappedFile content) {
        List<RowGroup> groups = file.getFileMetaData().rowGroups().stream()
                .filter(group -> group.numRows() > 0)
                .toList();
        List<RowGroupHeap> footprints = groups.stream()
                .map(group -> decode(() -> RowGroupHeap.of(group, content)))
                .toList();
        destination.reserve(
                footprints.stream().mapToLong(RowGroupHeap::bytes).max().orElse(0));
        for (int i = 0; i < groups.size(); i++) {
            load(groups.get(i), footprints.get(i).batchRows());
        }
        requireRows(file.getFileMetaData().numRows());
    }

    private void load(RowGroup group, int batchRows) {
        long expected = rows + group.numRows();
        try (ColumnReaders batch = decode(() -> open(group, batchRows))) {
            while (decode(batch::nextBatch)) {
                ValueVector[] vectors = decode(() -> IntStream.range(0, sources.size())
                        .mapToObj(slot -> sources.get(slot)
                                .read(batch, rows, changes.columns().get(slot)))
                        .toArray(ValueVector[]::new));
                changes.clear();
                changes.append(Destination.kindFor(changes.schema()), Batch.of(batch.getRecordCount(), vectors));
                destination.add(changes);
                rows += changes.size();
            }
        }
        requireRows(expected);
    }

    /** A reader of the whole file would decode several groups ahead. */
    private ColumnReaders open(RowGroup group, int batchRows) {
        long start = group.columns().getFirst().chunkStartOffset();
        long length = group.columns().stream()
                .mapToLong(chunk -> chunk.metaData().totalCompressedSize())
                .sum();
        return file.buildColumnReaders(ColumnProjection.all())
                .filter(RowGroupPredicate.byteRange(start, start + length))
                .batchSize(batchRows)
                .build();
    }

    private void requireRows(long expected) {
        if (rows != expected) {
            throw damaged(new IOException("it has %d rows where its footer says %d".formatted(rows, expected)));
        }
    }

    private TableSchema createTable() {
        List<String> names =
                ColumnNames.distinct(sources.stream().map(FileColumn::name).toList());
        return destination.create(IntStream.range(0, names.size())
                .mapToObj(slot -> Column.of(names.get(slot), sources.get(slot).type()))
                .toList());
    }

    private List<Column> match(TableSchema schema) {
        ColumnNames names = new ColumnNames(schema);
        List<Column> columns = new ArrayList<>();
        for (FileColumn source : sources) {
            Column column = names.find(source.name());
            if (column == null) {
                throw names.unknown(source.name(), "add it to the table");
            } else if (columns.contains(column)) {
                throw new SiltException(
                        ErrorCode.AMBIGUOUS_NAME, "the file names \"%s\" twice".formatted(column.name()));
            }
            columns.add(column);
        }
        SiltException missingKey = names.missingKey(new ArrayList<>(columns), "the file");
        if (missingKey != null) {
            throw missingKey;
        }
        return columns;
    }

    /** A damaged file can make the library throw anything, and none of it is a bug of ours. */
    private static <T> T decode(Callable<T> step) {
        try {
            return step.call();
        } catch (SiltException known) {
            throw known;
        } catch (Exception failure) {
            throw damaged(failure);
        }
    }

    private static SiltException damaged(Exception failure) {
        String cause = String.valueOf(failure.getMessage()).replace("[upload] ", "");
        return new SiltException(
                ErrorCode.INVALID_VALUE,
                "the Parquet file is damaged, cut short or encrypted (%.200s): export it again".formatted(cause),
                failure);
    }
}

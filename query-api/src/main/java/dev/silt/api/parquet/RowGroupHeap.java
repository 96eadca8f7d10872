package dev.silt.api.parquet;

import com.fasterxml.jackson.databind.util.ByteBufferBackedInputStream;
import dev.hardwood.metadata.ColumnChunk;
import dev.hardwood.metadata.CompressionCodec;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.metadata.RowGroup;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;

/**
 * The heap that reading one row group takes. Hardwood allocates what the pages' headers ask for, so they are read first.
 *
 * @param batchRows how many rows to take at a time
 */
record RowGroupHeap(long bytes, int batchRows) {
    /** Hardwood decodes eight pages of a column ahead of the one in use. */
    private static final int PAGES_HELD = 9;

    private static final int BATCH_BYTES = 1 << 20;
    /** Hardwood's queue of batches, and our own copies. */
    private static final int BATCHES_HELD = 8;

    private static final int MAX_BATCH_ROWS = 8192;
    private static final int ARRAY_OVERHEAD_BYTES = 24;

    private record Chunk(long heldBytes, long decodedBytes) {}

    static RowGroupHeap of(RowGroup group, MappedFile file) throws IOException {
        long held = 0;
        long decoded = 0;
        for (ColumnChunk column : group.columns()) {
            CompressionCodec codec = column.metaData().codec();
            if (codec == CompressionCodec.BROTLI || codec == CompressionCodec.LZO) {
                throw new SiltException(
                        ErrorCode.UNSUPPORTED,
                        "the file is compressed with %s: write it with Snappy, zstd, gzip or LZ4".formatted(codec));
            }
            Chunk chunk = measure(column, file);
            held += chunk.heldBytes;
            decoded += chunk.decodedBytes;
        }
        long rowBytes = Math.max(1, decoded / group.numRows());
        if (rowBytes > Limits.RECORD_BYTES) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a row is longer than %d MiB".formatted(Limits.RECORD_BYTES >> 20));
        }
        int batchRows = Math.clamp(BATCH_BYTES / rowBytes, 1, MAX_BATCH_ROWS);
        return new RowGroupHeap(held + Math.min(rowBytes * batchRows * BATCHES_HELD, 3 * decoded), batchRows);
    }

    private static Chunk measure(ColumnChunk column, MappedFile file) throws IOException {
        ByteBuffer pages = file.readRange(
                column.chunkStartOffset(), Math.toIntExact(column.metaData().totalCompressedSize()));
        PhysicalType type = column.metaData().type();
        boolean isBinary = type == PhysicalType.BYTE_ARRAY
                || type == PhysicalType.FIXED_LEN_BYTE_ARRAY
                || type == PhysicalType.INT96;
        Deque<Long> window = new ArrayDeque<>();
        long dictionaryBytes = 0;
        long entryBytes = 0;
        long windowBytes = 0;
        long mostHeld = 0;
        long decoded = 0;
        while (pages.hasRemaining()) {
            PageHeader page = Util.readPageHeader(new ByteBufferBackedInputStream(pages));
            long size = page.getUncompressed_page_size();
            long values = valueCount(page);
            if (size < 0 || values < 0 || page.getCompressed_page_size() < 0) {
                throw new IOException("a page has a negative size");
            } else if (size > Limits.DECOMPRESSED_BYTES) {
                throw new SiltException(
                        ErrorCode.LIMIT_EXCEEDED,
                        "a page of the file decompresses to over %d MiB: write it with smaller pages"
                                .formatted(Limits.DECOMPRESSED_BYTES >> 20));
            }
            pages.position(pages.position() + page.getCompressed_page_size());
            if (page.isSetDictionary_page_header()) {
                dictionaryBytes += size + values * (isBinary ? ARRAY_OVERHEAD_BYTES : 0);
                entryBytes = size / Math.max(1, values);
                continue;
            }
            // Without a dictionary, each binary value becomes an array of its own.
            long pageBytes = size + values * (Long.BYTES + (isBinary && entryBytes == 0 ? ARRAY_OVERHEAD_BYTES : 0));
            window.add(pageBytes);
            windowBytes += pageBytes - (window.size() > PAGES_HELD ? window.remove() : 0);
            mostHeld = Math.max(mostHeld, windowBytes);
            decoded += size + values * Math.max(Long.BYTES, entryBytes);
        }
        return new Chunk(dictionaryBytes + mostHeld, decoded);
    }

    private static int valueCount(PageHeader page) {
        if (page.getDictionary_page_header() != null) {
            return page.getDictionary_page_header().getNum_values();
        } else if (page.getData_page_header() != null) {
            return page.getData_page_header().getNum_values();
        }
        return page.getData_page_header_v2() != null
                ? page.getData_page_header_v2().getNum_values()
                : 0;
    }
}

package dev.silt.api.format;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.RecordBatch;

/**
 * Arrow's IPC stream: the schema, record batches, and the end marker. The buffers are ours, since Arrow's own vectors
 * live outside the heap and need the JDK's internals opened.
 */
final class ArrowWriter implements ResultWriter {
    /** Large enough to make a batch's metadata negligible, and small enough for every request to hold one. */
    static final int BATCH_BYTES = 512 << 10;

    private static final int CONTINUATION = -1;
    private static final int ALIGNMENT = 8;

    private final TextBuffer out;
    private final FlatBufferBuilder metadata = new FlatBufferBuilder();
    private ArrowColumn[] columns = {};
    private int fixedBytesPerRow = 1;
    private int heldRows;
    private long heldBytes;

    ArrowWriter(TextBuffer out) {
        this.out = out;
    }

    @Override
    public void begin(List<ResultColumn> resultColumns) {
        columns = resultColumns.stream().map(ArrowColumn::new).toArray(ArrowColumn[]::new);
        fixedBytesPerRow += Arrays.stream(columns).mapToInt(ArrowColumn::width).sum();
        writeMetadata(MessageHeader.Schema, ArrowSchema.build(metadata, resultColumns), 0);
    }

    @Override
    public int rows(ValueVector[] vectors, int[] rows, int from, int to) {
        int end = (int) Math.min(to, from + (BATCH_BYTES - heldBytes) / fixedBytesPerRow + 1);
        long bytes = bytes(vectors, rows, from, end);
        while (bytes > BATCH_BYTES && end - from > 1) {
            end = from + (end - from) / 2;
            bytes = bytes(vectors, rows, from, end);
        }
        for (int i = 0; i < columns.length; i++) {
            columns[i].append(vectors[i], rows, from, end);
        }
        heldRows += end - from;
        heldBytes += bytes;
        if (heldBytes >= BATCH_BYTES) {
            writeBatch();
        }
        return end;
    }

    @Override
    public void end(ScriptResult result, long elapsedNanos) {
        if (heldRows > 0) {
            writeBatch();
        }
        writePrefix(0);
    }

    /**
     * Arrow's readers take the end of input between two messages for the end of the stream. So the cause goes into a
     * message that is shorter than its prefix says, which they all refuse.
     */
    @Override
    public void fail(SiltException failure) {
        TextBuffer cause = new TextBuffer().append("\n{");
        JsonText.error(failure, cause);
        cause.append("}\n");
        writePrefix(aligned(cause.length()) + ALIGNMENT);
        out.append(cause.data(), 0, cause.length());
    }

    private long bytes(ValueVector[] vectors, int[] rows, int from, int to) {
        long bytes = (long) fixedBytesPerRow * (to - from);
        for (int column = 0; column < columns.length; column++) {
            if (vectors[column] instanceof BytesVector strings) {
                for (int i = from; i < to; i++) {
                    bytes += strings.length(rows[i]);
                }
            }
        }
        return bytes;
    }

    private void writeBatch() {
        List<TextBuffer> buffers = new ArrayList<>();
        for (ArrowColumn column : columns) {
            buffers.addAll(column.buffers());
        }
        long bodyBytes = 0;
        for (TextBuffer buffer : buffers) {
            bodyBytes += aligned(buffer.length());
        }

        // FlatBuffers are built back to front.
        RecordBatch.startNodesVector(metadata, columns.length);
        for (int i = columns.length - 1; i >= 0; i--) {
            FieldNode.createFieldNode(metadata, heldRows, columns[i].nullCount());
        }
        int nodes = metadata.endVector();
        RecordBatch.startBuffersVector(metadata, buffers.size());
        long offset = bodyBytes;
        for (TextBuffer buffer : buffers.reversed()) {
            offset -= aligned(buffer.length());
            Buffer.createBuffer(metadata, offset, buffer.length());
        }
        int places = metadata.endVector();
        RecordBatch.startRecordBatch(metadata);
        RecordBatch.addLength(metadata, heldRows);
        RecordBatch.addNodes(metadata, nodes);
        RecordBatch.addBuffers(metadata, places);
        writeMetadata(MessageHeader.RecordBatch, RecordBatch.endRecordBatch(metadata), bodyBytes);

        for (TextBuffer buffer : buffers) {
            writePadded(buffer.data(), buffer.length());
        }
        for (ArrowColumn column : columns) {
            column.clear();
        }
        heldRows = 0;
        heldBytes = 0;
    }

    private void writeMetadata(byte headerType, int header, long bodyBytes) {
        metadata.finish(Message.createMessage(metadata, MetadataVersion.V5, headerType, header, bodyBytes, 0));
        byte[] message = metadata.sizedByteArray();
        metadata.clear();
        writePrefix(aligned(message.length));
        writePadded(message, message.length);
    }

    private void writePrefix(int metadataBytes) {
        int at = out.extend(2 * Integer.BYTES);
        ByteBuffer.wrap(out.data())
                .order(LITTLE_ENDIAN)
                .putInt(at, CONTINUATION)
                .putInt(at + 4, metadataBytes);
    }

    private void writePadded(byte[] data, int length) {
        out.append(data, 0, length);
        for (int padding = aligned(length) - length; padding > 0; padding--) {
            out.appendByte(0);
        }
    }

    private static int aligned(int bytes) {
        return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
    }
}

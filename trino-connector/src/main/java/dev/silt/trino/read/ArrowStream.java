package dev.silt.trino.read;

import static dev.silt.trino.config.SiltError.SILT_BAD_RESPONSE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.silt.trino.client.NodeClient;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.Types;
import io.trino.spi.Page;
import io.trino.spi.TrinoException;
import io.trino.spi.block.Block;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.KeyValue;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Reads the messages of Arrow's IPC stream, and takes only its end marker for its end. Arrow's own reader would accept
 * a stream that is cut between two messages, and would need the JDK's internals opened.
 */
final class ArrowStream {
    private static final int CONTINUATION = -1;
    private static final int MAX_METADATA_BYTES = 16 << 20;

    private final InputStream input;
    private final List<SiltColumn> columns;
    private final AtomicLong bytesRead = new AtomicLong();
    private byte[] body = {};

    ArrowStream(InputStream input, List<SiltColumn> columns) throws IOException {
        this.input = input;
        this.columns = columns;
        Message first = readMessage();
        if (first == null || first.headerType() != MessageHeader.Schema) {
            throw malformed("it does not begin with a schema");
        }
        check((Schema) first.header(new Schema()));
    }

    @Nullable
    Page next() throws IOException {
        Message message = readMessage();
        if (message == null) {
            // Reading to the end also lets the connection be used again.
            if (input.read() >= 0) {
                throw malformed("it goes on after its end");
            }
            return null;
        }
        RecordBatch batch = message.headerType() == MessageHeader.RecordBatch
                ? (RecordBatch) message.header(new RecordBatch())
                : null;
        if (batch == null || batch.compression() != null) {
            throw malformed("it holds more than plain record batches");
        }
        int length = Math.toIntExact(message.bodyLength());
        body = body.length < length ? new byte[length] : body;
        fill(body, length);
        ArrowBatch decoder = new ArrowBatch(batch, ByteBuffer.wrap(body, 0, length));
        Block[] blocks = new Block[columns.size()];
        for (int column = 0; column < blocks.length; column++) {
            blocks[column] = decoder.nextColumn(columns.get(column));
        }
        return new Page(Math.toIntExact(batch.length()), blocks);
    }

    long bytesRead() {
        return bytesRead.get();
    }

    /** Null for the end marker. */
    private @Nullable Message readMessage() throws IOException {
        ByteBuffer prefix = read(2 * Integer.BYTES);
        int length = prefix.getInt(Integer.BYTES);
        if (prefix.getInt(0) != CONTINUATION || length < 0 || length > MAX_METADATA_BYTES) {
            throw malformed("a message has no valid prefix");
        }
        return length == 0 ? null : Message.getRootAsMessage(read(length));
    }

    private ByteBuffer read(int length) throws IOException {
        byte[] bytes = new byte[length];
        fill(bytes, length);
        return ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    }

    /** Silt reports a late failure as JSON in a message that it cuts short. */
    private void fill(byte[] bytes, int length) throws IOException {
        int filled = 0;
        try {
            while (filled < length) {
                int count = input.read(bytes, filled, length - filled);
                if (count < 0) {
                    throw new EOFException();
                }
                filled += count;
            }
        } catch (IOException failure) {
            String cause = NodeClient.errorIn(Arrays.copyOf(bytes, filled));
            throw new IOException(Objects.requireNonNullElse(cause, "the stream ended before its end marker"), failure);
        }
        bytesRead.addAndGet(length);
    }

    /** The buffers are read by the expected types, so any other would give wrong values. */
    private void check(Schema schema) {
        if (schema.fieldsLength() != columns.size()) {
            throw malformed("it has %d columns in place of %d".formatted(schema.fieldsLength(), columns.size()));
        }
        for (int index = 0; index < columns.size(); index++) {
            String actual = siltType(schema.fields(index));
            SiltColumn expected = columns.get(index);
            if (!Types.toSilt(Types.toTrino(actual)).equals(Types.toSilt(expected.type()))) {
                throw malformed("column %s is %s in place of %s".formatted(expected, actual, expected.type()));
            }
        }
    }

    private static String siltType(Field field) {
        for (int index = 0; index < field.customMetadataLength(); index++) {
            KeyValue property = field.customMetadata(index);
            if ("silt.type".equals(property.key())) {
                return property.value();
            }
        }
        throw malformed("a column does not name its SQL type");
    }

    private static TrinoException malformed(String cause) {
        return new TrinoException(SILT_BAD_RESPONSE, "a shard's Arrow stream cannot be read: " + cause);
    }
}

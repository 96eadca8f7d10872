package dev.silt.ingest.order;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;

/** Records in a temporary file. Nothing depends on it after a crash, as their offsets have not been committed. */
public final class RecordSpool implements AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final long CHUNK_BYTES = 8 << 20;

    private final FileChannel file;
    private final DataOutputStream out;
    private int count;
    private long payloadBytes;

    RecordSpool() {
        try {
            file = FileChannel.open(
                    Files.createTempFile("silt-transaction", ".spool"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failure(e);
        }
        out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file), BUFFER_BYTES));
    }

    int count() {
        return count;
    }

    long payloadBytes() {
        return payloadBytes;
    }

    void add(ConsumerRecord<ByteBuffer, ByteBuffer> record) {
        try {
            out.writeUTF(record.topic());
            out.writeInt(record.partition());
            out.writeLong(record.offset());
            write(record.key());
            write(record.value());
            for (Header header : record.headers()) {
                out.writeBoolean(true);
                out.writeUTF(header.key());
                write(header.value() == null ? null : ByteBuffer.wrap(header.value()));
            }
            out.writeBoolean(false);
            count = Math.incrementExact(count);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Reads all records from the start, a few megabytes at a time. */
    public void forEachChunk(Consumer<List<ConsumerRecord<ByteBuffer, ByteBuffer>>> action) {
        try {
            out.flush();
            DataInputStream in = new DataInputStream(
                    new BufferedInputStream(Channels.newInputStream(file.position(0)), BUFFER_BYTES));
            for (int left = count; left > 0; ) {
                List<ConsumerRecord<ByteBuffer, ByteBuffer>> chunk = new ArrayList<>();
                for (long bytes = 0; left > 0 && bytes < CHUNK_BYTES; left--) {
                    chunk.add(readRecord(in));
                    bytes += Delivery.sizeOf(chunk.getLast());
                }
                action.accept(chunk);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private void write(@Nullable ByteBuffer bytes) throws IOException {
        out.writeInt(bytes == null ? -1 : bytes.remaining());
        if (bytes != null) {
            byte[] copy = new byte[bytes.remaining()];
            bytes.get(bytes.position(), copy);
            out.write(copy);
            payloadBytes += copy.length;
        }
    }

    private static ConsumerRecord<ByteBuffer, ByteBuffer> readRecord(DataInputStream in) throws IOException {
        String topic = in.readUTF();
        int partition = in.readInt();
        long offset = in.readLong();
        byte[] key = read(in);
        byte[] value = read(in);
        RecordHeaders headers = new RecordHeaders();
        while (in.readBoolean()) {
            headers.add(in.readUTF(), read(in));
        }
        return new ConsumerRecord<>(
                topic,
                partition,
                offset,
                ConsumerRecord.NO_TIMESTAMP,
                TimestampType.NO_TIMESTAMP_TYPE,
                key == null ? -1 : key.length,
                value == null ? -1 : value.length,
                key == null ? null : ByteBuffer.wrap(key),
                value == null ? null : ByteBuffer.wrap(value),
                headers,
                Optional.empty());
    }

    private static byte @Nullable [] read(DataInputStream in) throws IOException {
        int length = in.readInt();
        return length < 0 ? null : in.readNBytes(length);
    }

    private static SiltException failure(IOException cause) {
        return new SiltException(
                ErrorCode.STORAGE_FAILURE,
                "cannot keep a large transaction in the temporary folder: " + cause.getMessage(),
                cause);
    }
}

package dev.silt.engine.log;

import dev.silt.engine.io.ByteSink;
import dev.silt.engine.io.FileFormat;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What precedes each record's payload: a marker, these four fields, and a checksum of all five.
 *
 * @param number 0 for a <em>seal</em>, which has no payload and only vouches for the records before it
 * @param durable the last record that was synced when this one was written. A later record that vouches for a bad one
 *     shows damage; without one, the bad record is a torn tail
 */
record RecordHeader(long number, long durable, int length, int checksum) {
    static final int BYTES = 32;

    private static final int MARKER = 0xF5_52_45_43;

    static RecordHeader of(long number, long durable, ByteSink payload) {
        return new RecordHeader(
                number, durable, payload.size(), FileFormat.checksum(payload.array(), 0, payload.size()));
    }

    static RecordHeader seal(long durable) {
        return new RecordHeader(0, durable, 0, 0);
    }

    /** Null unless a whole, intact header starts at the offset. */
    static @Nullable RecordHeader parse(byte[] window, int offset) {
        ByteBuffer bytes = ByteBuffer.wrap(window);
        if (offset + BYTES > bytes.limit()
                || bytes.getInt(offset) != MARKER
                || bytes.getInt(offset + 20) < 0
                || bytes.getInt(offset + 28) != FileFormat.checksum(window, offset, 28)) {
            return null;
        }
        return new RecordHeader(
                bytes.getLong(offset + 4),
                bytes.getLong(offset + 12),
                bytes.getInt(offset + 20),
                bytes.getInt(offset + 24));
    }

    boolean isSeal() {
        return number == 0 && length == 0;
    }

    byte[] toBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(BYTES);
        bytes.putInt(MARKER).putLong(number).putLong(durable).putInt(length).putInt(checksum);
        return bytes.putInt(FileFormat.checksum(bytes.array(), 0, bytes.position()))
                .array();
    }
}

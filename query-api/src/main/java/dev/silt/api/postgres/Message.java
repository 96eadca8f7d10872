package dev.silt.api.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.text.Utf8;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A client's message, read field by field. No field is trusted to lie within it. */
final class Message {
    private final char type;
    private final ByteBuffer body;

    Message(char type, byte[] body) {
        this.type = type;
        this.body = ByteBuffer.wrap(body);
    }

    /** Reads a length and that many bytes. Memory is taken as they arrive, not as the length promises. */
    static Message read(char type, InputStream in, int maxBytes) throws IOException {
        int length = new DataInputStream(in).readInt();
        if (length < Integer.BYTES) {
            throw ProtocolException.fatal(SqlState.PROTOCOL_VIOLATION, "a message has the length " + length);
        } else if (length > maxBytes) {
            throw ProtocolException.fatal(
                    SqlState.LIMIT_EXCEEDED,
                    "a message of %d bytes exceeds the limit of %d".formatted(length, maxBytes));
        }
        byte[] body = in.readNBytes(length - Integer.BYTES);
        if (body.length < length - Integer.BYTES) {
            throw new EOFException();
        }
        return new Message(type, body);
    }

    static String decode(byte[] data, int offset, int length) {
        if (!Utf8.isValid(data, offset, length)) {
            throw new ProtocolException(SqlState.INVALID_ENCODING, "the text is not valid UTF-8");
        }
        return new String(data, offset, length, UTF_8);
    }

    char type() {
        return type;
    }

    int size() {
        return body.limit();
    }

    /** The same message, to be read from its start. */
    Message copy() {
        return new Message(type, body.array());
    }

    char character() {
        return (char) Byte.toUnsignedInt(need(1).get());
    }

    short int16() {
        return need(Short.BYTES).getShort();
    }

    int count() {
        return Short.toUnsignedInt(int16());
    }

    int int32() {
        return need(Integer.BYTES).getInt();
    }

    long int64() {
        return need(Long.BYTES).getLong();
    }

    String string() {
        int start = body.position();
        int length = Utf8.indexOf(body.array(), start, body.limit(), (byte) 0) - start;
        need(length + 1).position(start + length + 1);
        return decode(body.array(), start, length);
    }

    /** A length and that many bytes, or -1 for NULL. */
    byte @Nullable [] value() {
        int length = int32();
        if (length == -1) {
            return null;
        }
        need(length);
        byte[] value = new byte[length];
        body.get(value);
        return value;
    }

    void end() {
        if (body.hasRemaining()) {
            throw ProtocolException.violation("a message goes on after its last field");
        }
    }

    private ByteBuffer need(int bytes) {
        if (bytes < 0 || bytes > body.remaining()) {
            throw ProtocolException.violation("a message ends before its last field");
        }
        return body;
    }
}

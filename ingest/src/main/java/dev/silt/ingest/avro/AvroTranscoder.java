package dev.silt.ingest.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import dev.silt.ingest.avro.SchemaRegistry.Registered;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Rewrites a framed Avro value as JSON, so that one set of decoders serves both encodings. */
public final class AvroTranscoder {
    private static final int FRAME_BYTES = 5;
    private static final int GUID_HEADER_BYTES = 17;
    static final int MAX_DEPTH = 200;

    /** Arrays of nulls take no bytes, so the input's size is no bound on the output's. */
    private static final int ALWAYS_ALLOWED_BYTES = 1 << 20;

    private final SchemaRegistry registry;
    private final TextBuffer out = new TextBuffer();
    private BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(new byte[0], null);
    private int maxJsonBytes;

    public AvroTranscoder(SchemaRegistry registry) {
        this.registry = registry;
    }

    /** The schema's place in the registry, from the header or else the frame; null if neither names one. */
    public static @Nullable String identity(ByteBuffer bytes, @Nullable Header header) {
        byte[] named = header == null ? null : header.value();
        if (named != null && named.length == GUID_HEADER_BYTES && named[0] == 1) {
            ByteBuffer guid = ByteBuffer.wrap(named, 1, GUID_HEADER_BYTES - 1);
            return "guids/" + new UUID(guid.getLong(), guid.getLong());
        }
        boolean framed = bytes.remaining() >= FRAME_BYTES && bytes.get(bytes.position()) == 0;
        return framed ? "ids/" + bytes.getInt(bytes.position() + 1) : null;
    }

    /** Points {@code json} at the value, until the next call, and returns its shape. */
    public Field transcode(String identity, ByteBuffer bytes, JsonReader json) {
        Registered registered = registry.schema(identity);
        int frame = identity.startsWith("ids/") ? FRAME_BYTES : 0;
        byte[] body = new byte[bytes.remaining() - frame];
        bytes.get(bytes.position() + frame, body);
        decoder = DecoderFactory.get().binaryDecoder(body, decoder);
        out.clear();
        maxJsonBytes = Math.clamp(
                (long) body.length * Limits.COMPRESSION_RATIO, ALWAYS_ALLOWED_BYTES, Limits.DECOMPRESSED_BYTES);
        try {
            write(registered.schema(), 0);
            if (!decoder.isEnd()) {
                throw new IOException("bytes are left over");
            }
        } catch (IOException | AvroRuntimeException | UnsupportedOperationException e) {
            String cause = e instanceof EOFException ? "it ends too soon" : e.getMessage();
            throw new SiltException(
                    ErrorCode.INVALID_VALUE, "the record is not Avro of schema %s: %s".formatted(identity, cause), e);
        }
        json.reset(out.data(), 0, out.length());
        return registered.shape();
    }

    private void write(Schema schema, int depth) throws IOException {
        if (depth > MAX_DEPTH || out.length() > maxJsonBytes) {
            throw new IOException("it is too deep or too large");
        }
        switch (schema.getType()) {
            case NULL -> out.append("null");
            case BOOLEAN -> out.append(decoder.readBoolean() ? "true" : "false");
            case INT, LONG -> out.appendLong(decoder.readLong());
            case FLOAT -> writeFloating(Float.toString(decoder.readFloat()));
            case DOUBLE -> writeFloating(Double.toString(decoder.readDouble()));
            case STRING -> quote(readBytes(decoder.readLong()));
            case BYTES -> quote(Base64.getEncoder().encode(readBytes(decoder.readLong())));
            case FIXED -> quote(Base64.getEncoder().encode(readBytes(schema.getFixedSize())));
            case ENUM -> quote(choose(schema.getEnumSymbols()).getBytes(UTF_8));
            case UNION -> write(choose(schema.getTypes()), depth + 1);
            case ARRAY -> writeItems(schema.getElementType(), false, depth + 1);
            case MAP -> writeItems(schema.getValueType(), true, depth + 1);
            case RECORD -> {
                out.append('{');
                for (Schema.Field field : schema.getFields()) {
                    if (field.pos() > 0) {
                        out.append(',');
                    }
                    quote(field.name().getBytes(UTF_8));
                    out.append(':');
                    write(field.schema(), depth + 1);
                }
                out.append('}');
            }
        }
    }

    private void writeItems(Schema item, boolean named, int depth) throws IOException {
        out.append(named ? '{' : '[');
        int start = out.length();
        // Maps and arrays have the same blocks.
        for (long count = decoder.readArrayStart(); count > 0; count = decoder.arrayNext()) {
            for (long i = 0; i < count; i++) {
                if (out.length() > start) {
                    out.append(',');
                }
                if (named) {
                    quote(readBytes(decoder.readLong()));
                    out.append(':');
                }
                write(item, depth);
            }
        }
        out.append(named ? '}' : ']');
    }

    private void writeFloating(String number) {
        out.append(Character.isDigit(number.charAt(number.length() - 1)) ? number : '"' + number + '"');
    }

    private <T> T choose(List<T> choices) throws IOException {
        int index = decoder.readIndex();
        if (index < 0 || index >= choices.size()) {
            throw new IOException("it picks choice %d of %d".formatted(index, choices.size()));
        }
        return choices.get(index);
    }

    /** Checks the length first, so that a damaged one allocates nothing. */
    private byte[] readBytes(long length) throws IOException {
        if (length < 0 || length > decoder.inputStream().available()) {
            throw new EOFException();
        }
        byte[] bytes = new byte[(int) length];
        decoder.readFixed(bytes);
        return bytes;
    }

    private void quote(byte[] text) {
        Json.quote(text, 0, text.length, out);
    }
}

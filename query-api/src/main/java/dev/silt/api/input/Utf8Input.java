package dev.silt.api.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a file into UTF-8 without a byte-order mark, whatever its encoding. */
final class Utf8Input extends InputStream {
    private static final int HEAD_BYTES = 64;
    private static final int BUFFER_SIZE = 64 << 10;

    private final Reader reader;
    private final Charset charset;
    private final char[] characters = new char[BUFFER_SIZE + 1];
    private ByteBuffer encoded = ByteBuffer.allocate(0);

    private Utf8Input(InputStream input, Charset charset) {
        this.reader = new InputStreamReader(input, charset.newDecoder());
        this.charset = charset;
    }

    /** A byte-order mark beats the declared encoding. UTF-8 passes unchecked: each field is checked when parsed. */
    static InputStream open(InputStream raw, @Nullable Charset declared) throws IOException {
        PushbackInputStream input = new PushbackInputStream(raw, HEAD_BYTES);
        byte[] head = peek(input);
        Charset charset = declared == null ? guess(head) : declared;
        // UTF-32LE comes before UTF-16LE, whose mark is the start of its own.
        for (Charset marked : List.of(UTF_8, UTF_32LE, UTF_32BE, UTF_16LE, UTF_16BE)) {
            byte[] mark = "\uFEFF".getBytes(marked);
            if (startsWith(head, mark)) {
                input.skipNBytes(mark.length);
                charset = marked;
                break;
            }
        }
        return charset.equals(UTF_8) ? input : new Utf8Input(input, charset);
    }

    @Override
    public int read() throws IOException {
        byte[] single = new byte[1];
        return read(single, 0, 1) < 0 ? -1 : single[0] & 0xff;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (!encoded.hasRemaining() && !refill()) {
            return -1;
        }
        int count = Math.min(length, encoded.remaining());
        encoded.get(target, offset, count);
        return count;
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }

    private boolean refill() throws IOException {
        try {
            int count = reader.read(characters, 0, BUFFER_SIZE);
            if (count < 0) {
                return false;
            }
            if (Character.isHighSurrogate(characters[count - 1])) {
                characters[count++] = (char) reader.read();
            }
            encoded = ByteBuffer.wrap(new String(characters, 0, count).getBytes(UTF_8));
            return true;
        } catch (CharacterCodingException malformed) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "the file is not valid %s: name its encoding, or save it as UTF-8".formatted(charset),
                    malformed);
        }
    }

    /** UTF-16 without a mark shows in the zero half of each ASCII character. */
    private static Charset guess(byte[] head) {
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        if (Math.max(zeros[0], zeros[1]) * 8 <= head.length) {
            return UTF_8;
        }
        return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
    }

    private static byte[] peek(PushbackInputStream input) throws IOException {
        byte[] head = input.readNBytes(HEAD_BYTES);
        input.unread(head);
        return head;
    }

    private static boolean startsWith(byte[] head, byte[] prefix) {
        return head.length >= prefix.length && Arrays.equals(head, 0, prefix.length, prefix, 0, prefix.length);
    }
}

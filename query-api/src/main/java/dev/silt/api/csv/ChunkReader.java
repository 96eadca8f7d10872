package dev.silt.api.csv;

import static dev.silt.api.csv.RecordScanner.QUOTE;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into chunks of whole records, which can then be parsed apart. It looks at little but the quotes. */
final class ChunkReader {
    /** The first {@code length} bytes of {@code data}. */
    static final class Chunk {
        final byte[] data;
        final int length;

        private Chunk(byte[] data, int length) {
            this.data = data;
            this.length = length;
        }
    }

    private final InputStream input;
    private final byte delimiter;
    private final boolean spaced;
    private final int chunkBytes;
    private final Deque<byte[]> spare = new ArrayDeque<>();
    private byte[] rest = {};
    private boolean ended;

    ChunkReader(InputStream input, Dialect dialect, int chunkBytes) {
        this.input = input;
        delimiter = dialect.delimiter();
        spaced = dialect.spaced();
        this.chunkBytes = chunkBytes;
    }

    /** Returns null at the end. */
    @Nullable
    Chunk next() throws IOException {
        if (ended) {
            return null;
        }
        byte[] data = rest.length >= chunkBytes
                ? new byte[rest.length + chunkBytes]
                : spare.isEmpty() ? new byte[chunkBytes] : spare.pop();
        System.arraycopy(rest, 0, data, 0, rest.length);
        int length = rest.length;
        while (true) {
            length += input.readNBytes(data, length, data.length - length);
            if (length < data.length) {
                ended = true;
                return new Chunk(data, length);
            }
            int cut = lastRecordEnd(data);
            if (cut > 0) {
                rest = Arrays.copyOfRange(data, cut, length);
                return new Chunk(data, cut);
            }
            if (length >= Limits.RECORD_BYTES) {
                String message = "the row is longer than %d MiB: is a quote never closed?";
                throw new CsvFault(ErrorCode.LIMIT_EXCEEDED, message.formatted(Limits.RECORD_BYTES >> 20), 0, 0);
            }
            data = Arrays.copyOf(data, Math.min(2 * length, Limits.RECORD_BYTES));
        }
    }

    /** Takes back a chunk of the usual size that nobody reads any more. */
    void recycle(Chunk chunk) {
        spare.push(chunk.data);
    }

    private int lastRecordEnd(byte[] data) {
        // The last byte stays out: what a CR or a quote means depends on the byte after it.
        int limit = data.length - 1;
        int recordEnd = 0;
        int at = 0;
        while (at < limit) {
            int quote = Separators.find(data, at, limit, QUOTE);
            for (int back = quote - 1; back >= at; back--) {
                if (data[back] == '\n' || (data[back] == '\r' && data[back + 1] != '\n')) {
                    recordEnd = back + 1;
                    break;
                }
            }
            at = startsField(data, quote) ? afterClosingQuote(data, quote + 1, limit) : quote + 1;
        }
        return recordEnd;
    }

    private boolean startsField(byte[] data, int at) {
        return at == 0
                || data[at - 1] == delimiter
                || Separators.isLineBreak(data[at - 1])
                || (spaced && at > 1 && data[at - 1] == ' ' && data[at - 2] == delimiter);
    }

    private static int afterClosingQuote(byte[] data, int from, int limit) {
        int at = from;
        while (at < limit) {
            at = Separators.find(data, at, limit, QUOTE) + 1;
            if (at > limit || data[at] != QUOTE) {
                break;
            }
            at++;
        }
        return at;
    }
}

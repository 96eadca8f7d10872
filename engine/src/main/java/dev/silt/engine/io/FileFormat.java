package dev.silt.engine.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The kinds of file. Each starts with eight bytes of magic, its format version, and a checksum of both, which tells a
 * newer format from a damaged one. Numbers are big-endian unless a format says otherwise; checksums are CRC-32C.
 */
public enum FileFormat {
    MANIFEST("SILTMANI", ".manifest"),
    ROW_GROUP("SILTROWS", ".rows"),
    DELTA("SILTDELT", ".delta"),
    LOG("SILT_LOG", ".log"),
    SPILL("SILTSPIL", ".spill");

    public static final int VERSION = 1;
    public static final int HEADER_BYTES = 16;

    private static final int MAGIC_BYTES = 8;
    /** A sync of the log can queue behind that of another file, so none may have much to do. */
    private static final int BYTES_PER_SYNC = 4 << 20;

    private final String magic;
    private final String extension;

    FileFormat(String magic, String extension) {
        this.magic = magic;
        this.extension = extension;
    }

    /** Files are named by number alone, so that no user's text reaches a path. */
    public Path path(Path directory, long number) {
        String digits = Long.toString(number);
        return directory.resolve("0".repeat(Math.max(0, 16 - digits.length())) + digits + extension);
    }

    /** The number in the name of a file of this kind, or -1 for any other file. */
    public long numberOf(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.matches("[0-9]{16,18}\\" + extension) ? Long.parseLong(name.substring(0, name.indexOf('.'))) : -1;
    }

    public byte[] header() {
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
        header.put(magic.getBytes(US_ASCII)).putInt(VERSION);
        return header.putInt(checksum(header.array(), 0, header.position())).array();
    }

    public void checkHeader(FileSystem files, Path file) throws IOException {
        if (files.size(file) < HEADER_BYTES) {
            throw damaged(file, "it is cut short");
        }
        byte[] header = files.read(file, 0, HEADER_BYTES);
        ByteBuffer fields = ByteBuffer.wrap(header);
        if (!Arrays.equals(header, 0, MAGIC_BYTES, header(), 0, MAGIC_BYTES)
                || fields.getInt(HEADER_BYTES - Integer.BYTES) != checksum(header, 0, HEADER_BYTES - Integer.BYTES)) {
            throw damaged(file, "its header is wrong");
        }
        int version = fields.getInt(MAGIC_BYTES);
        if (version != VERSION) {
            throw new SiltException(
                    ErrorCode.UNSUPPORTED,
                    "%s has format %d, and this release reads format %d; use a newer release of Silt"
                            .formatted(file, version, VERSION));
        }
    }

    /** Ends a file with its payload, the payload's length and its checksum. */
    public static void writeTrailer(WritableFile file, ByteSink payload) throws IOException {
        for (int done = 0; done < payload.size(); ) {
            if (done > 0) {
                file.sync();
            }
            int length = Math.min(BYTES_PER_SYNC, payload.size() - done);
            file.write(payload.array(), done, length);
            done += length;
        }
        file.write(ByteBuffer.allocate(2 * Integer.BYTES)
                .putInt(payload.size())
                .putInt(checksum(payload.array(), 0, payload.size()))
                .array());
    }

    /** Checks a file's header, and returns the payload that {@link #writeTrailer} wrote. */
    public DataInputStream readTrailer(FileSystem files, Path file) throws IOException {
        if (!files.exists(file)) {
            throw damaged(file, "it is missing");
        }
        checkHeader(files, file);
        long end = files.size(file) - 2 * Integer.BYTES;
        ByteBuffer tail = ByteBuffer.wrap(files.read(file, end, 2 * Integer.BYTES));
        int length = tail.getInt();
        if (length < 0 || length > end - HEADER_BYTES) {
            throw damaged(file, "it is cut short, or its length is wrong");
        }
        byte[] payload = files.read(file, end - length, length);
        if (checksum(payload, 0, length) != tail.getInt()) {
            throw damaged(file, "its checksum is wrong");
        }
        return new DataInputStream(new ByteArrayInputStream(payload));
    }

    /** Writes and syncs a file that is only a header and a trailer, replacing any earlier one. */
    public void writeWhole(FileSystem files, Path file, ByteSink payload) throws IOException {
        files.delete(file);
        try (WritableFile output = files.append(file)) {
            output.write(header());
            writeTrailer(output, payload);
            output.sync();
        }
    }

    public static int checksum(byte[] bytes, int offset, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, offset, length);
        return (int) crc.getValue();
    }

    public static SiltException damaged(Path file, String how) {
        return new SiltException(ErrorCode.CORRUPT_DATA, file + " is damaged: " + how + "; restore it from a backup");
    }

    public static SiltException failed(String action, IOException cause) {
        return new SiltException(ErrorCode.STORAGE_FAILURE, "could not " + action + ": " + cause.getMessage(), cause);
    }
}

package dev.silt.engine.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The kinds of file. Each starts with eight bytes of magic, its format version, and a checksum of both, which tells a
 * newer format from a damaged one. Numbers are big-endian unless a format says otherwise; checksums are CRC-32C.
 *
 * <p>Readers refuse unknown flags, tags and trailing bytes. So a later version can add any of those, and still read
 * these files as they are. It must then write a higher number, which earlier releases refuse.
 */
public enum FileFormat {
    MANIFEST("SILTMANI", ".manifest"),
    ROW_GROUP("SILTROWS", ".rows"),
    DELTA("SILTDELT", ".delta"),
    LOG("SILT_LOG", ".log"),
    SPILL("SILTSPIL", ".spill");

    public static final int VERSION = 1;
    public static final int HEADER_BYTES = 16;
    /** What follows a frame's payload: its length and its checksum. */
    public static final int FRAME_END_BYTES = 2 * Integer.BYTES;
    /** Ends every report of damage. */
    public static final String CURE = "; restore it from a backup";

    private static final int MAGIC_BYTES = 8;
    private static final String DAMAGED = " is damaged: ";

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
        if (!files.exists(file)) {
            throw damaged(file, "it is missing");
        }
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

    /** Writes a <em>frame</em>: a payload, its length and its checksum. Frames are read from their end. */
    public static void writeFrame(OutputStream output, byte[] payload, int length) throws IOException {
        output.write(payload, 0, length);
        output.write(ByteBuffer.allocate(FRAME_END_BYTES)
                .putInt(length)
                .putInt(checksum(payload, 0, length))
                .array());
    }

    /** The payload of the frame that ends at a position. */
    public static byte[] readFrame(FileSystem files, Path file, long end) throws IOException {
        long payloadEnd = end - FRAME_END_BYTES;
        ByteBuffer tail = ByteBuffer.wrap(files.read(file, payloadEnd, FRAME_END_BYTES));
        int length = tail.getInt();
        if (length <= 0 || length > payloadEnd - HEADER_BYTES) {
            throw damaged(file, "it is cut short, or its length is wrong");
        }
        byte[] payload = files.read(file, payloadEnd - length, length);
        if (checksum(payload, 0, length) != tail.getInt()) {
            throw damaged(file, "its checksum is wrong");
        }
        return payload;
    }

    /** Checks a file's header, and returns the payload of its last frame. */
    public byte[] readTrailer(FileSystem files, Path file) throws IOException {
        checkHeader(files, file);
        return readFrame(files, file, files.size(file));
    }

    public static int checksum(byte[] bytes, int offset, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, offset, length);
        return (int) crc.getValue();
    }

    public static SiltException damaged(Path file, String how) {
        return new SiltException(ErrorCode.CORRUPT_DATA, file + DAMAGED + how + CURE);
    }

    /** For bytes that match their checksum, and yet do not decode. */
    public static SiltException malformed(Path file, Exception cause) {
        String detail = cause instanceof EOFException ? "it ends too early" : cause.getMessage();
        return new SiltException(
                ErrorCode.CORRUPT_DATA, file + DAMAGED + "it does not decode (" + detail + ")" + CURE, cause);
    }

    public static SiltException failed(String action, IOException cause) {
        String reason = cause instanceof FileSystemException bare && bare.getReason() == null
                ? cause.toString()
                : String.valueOf(cause.getMessage());
        // Java tells a full disk by the system's text alone. Under either code, writers wait and try again.
        if (reason.contains("No space left") || reason.contains("quota exceeded")) {
            return DiskSpace.full("could not " + action + ": the disk is full (" + reason + ")", cause);
        }
        return new SiltException(ErrorCode.STORAGE_FAILURE, "could not " + action + ": " + reason, cause);
    }

    static boolean namesDamagedFile(SiltException failure) {
        return failure.code() == ErrorCode.CORRUPT_DATA && failure.getMessage().endsWith(CURE);
    }
}

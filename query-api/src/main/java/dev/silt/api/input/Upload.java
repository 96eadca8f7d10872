package dev.silt.api.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file on its way in: decompressed, and in UTF-8 if it is text. It can be read once, unless it is kept on disk. */
public final class Upload implements AutoCloseable {
    private static final int MAGIC_BYTES = 16;
    private static final int HEAD_BYTES = 256 << 10;
    private static final String GZIP = "\u001f\u008b";
    /** The magic number, and the start of a page's header or of the footer. */
    private static final Pattern PARQUET = Pattern.compile("PAR[1E].{0,11}[\\x00-\\x08\\x0e-\\x1f]", Pattern.DOTALL);
    /** ZIP and the newer workbooks, the older ones, zstd, bzip2, xz, 7-Zip, Arrow and Avro. */
    private static final Pattern OTHER_BINARY = Pattern.compile(
            "PK\\x03\\x04|\\xd0\\xcf\\x11|\\(\\xb5/\\xfd|BZh\\d1AY|\\xfd7zXZ|7z\\xbc\\xaf|ARROW1\\x00|\\xff{4}|Obj\\x01");
    /** An object, or an array of them, perhaps below a comment or a code fence. */
    private static final Pattern JSON =
            Pattern.compile("\\s*+(?:(?://|#|```)[^\r\n]*+\\s*+){0,20}(?:\\[\\s*+)?\\{\\s*+[\"}]|\\s*+\\[\\s*+]\\s*+$");

    private final ImportFormat format;
    private final byte[] head;
    private final InputStream rest;
    private final Path folder;
    private final Runnable whenKept;
    private @Nullable FileChannel kept;

    private Upload(ImportFormat format, byte[] head, InputStream rest, Path folder, Runnable whenKept) {
        this.format = format;
        this.head = head;
        this.rest = rest;
        this.folder = folder;
        this.whenKept = whenKept;
    }

    /** If {@code body} is ever kept in {@code folder}, {@code whenKept} runs once all of it is there. */
    public static Upload open(InputStream body, ImportOptions options, Path folder, Runnable whenKept)
            throws IOException {
        PushbackInputStream input = new PushbackInputStream(body, MAGIC_BYTES);
        if (magic(input).startsWith(GZIP)) {
            input = new PushbackInputStream(new Gunzip(input), MAGIC_BYTES);
        }
        String magic = magic(input);
        if (OTHER_BINARY.matcher(magic).lookingAt() || magic.startsWith(GZIP)) {
            throw new SiltException(
                    ErrorCode.UNSUPPORTED,
                    "the file is a workbook, an archive or another binary format:"
                            + " send CSV, JSON Lines or Parquet, plain or gzipped once");
        }
        boolean isParquet = PARQUET.matcher(magic).lookingAt();
        InputStream content = isParquet ? input : Utf8Input.open(input, options.encoding());
        byte[] head = content.readNBytes(HEAD_BYTES);
        String start = new String(head, ISO_8859_1);
        if (start.isBlank() && head.length < HEAD_BYTES) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "the file is empty: check the export that made it");
        }
        ImportFormat format = options.format();
        if (format == null) {
            format = isParquet
                    ? ImportFormat.PARQUET
                    : JSON.matcher(start).lookingAt() ? ImportFormat.NDJSON : ImportFormat.CSV;
        } else if (isParquet != (format == ImportFormat.PARQUET)) {
            throw new SiltException(
                    ErrorCode.INVALID_REQUEST,
                    "the file is %sParquet, but the format says %s: correct it, or leave it out"
                            .formatted(isParquet ? "" : "not ", format.publicName()));
        }
        return new Upload(format, head, content, folder, whenKept);
    }

    public ImportFormat format() {
        return format;
    }

    /** The first bytes, for reading only. */
    public byte[] head() {
        return head;
    }

    public boolean isAllInHead() {
        return head.length < HEAD_BYTES;
    }

    /** The content from a place in the head on. The upload closes it. */
    public InputStream stream(int from) throws IOException {
        return kept != null
                ? Channels.newInputStream(kept.position(from))
                : new SequenceInputStream(new ByteArrayInputStream(head, from, head.length - from), rest);
    }

    /** Copies the content into a file that has no name, so that not even a kill leaves it behind. */
    public FileChannel keep() throws IOException {
        FileChannel file = createFile();
        kept = file;
        write(file, ByteBuffer.wrap(head));
        byte[] buffer = new byte[HEAD_BYTES];
        for (int count; (count = rest.readNBytes(buffer, 0, buffer.length)) > 0; ) {
            write(file, ByteBuffer.wrap(buffer, 0, count));
        }
        whenKept.run();
        return file;
    }

    @Override
    public void close() throws IOException {
        try (rest) {
            if (kept != null) {
                kept.close();
            }
        }
    }

    private FileChannel createFile() {
        try {
            return FileChannel.open(
                    folder.resolve("import-" + UUID.randomUUID()), CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
        } catch (IOException failure) {
            throw cannotKeep(failure);
        }
    }

    private void write(FileChannel file, ByteBuffer bytes) {
        try {
            while (bytes.hasRemaining()) {
                file.write(bytes);
            }
        } catch (IOException failure) {
            throw cannotKeep(failure);
        }
    }

    private SiltException cannotKeep(IOException failure) {
        return new SiltException(
                ErrorCode.STORAGE_FAILURE,
                "cannot keep a copy of the file in %s (%s): make room there".formatted(folder, failure.getMessage()),
                failure);
    }

    private static String magic(PushbackInputStream input) throws IOException {
        byte[] bytes = input.readNBytes(MAGIC_BYTES);
        input.unread(bytes);
        return new String(bytes, ISO_8859_1);
    }
}

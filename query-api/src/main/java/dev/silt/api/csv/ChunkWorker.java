package dev.silt.api.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import java.util.Arrays;

/** Goes through the rows of one chunk after another, and holds what it made of the last. */
abstract class ChunkWorker {
    private final Dialect dialect;
    private final byte[] nullText;
    byte[] data = {};
    RecordScanner scanner;
    private int emptyRows;

    ChunkWorker(Dialect dialect, String nullText) {
        this.dialect = dialect;
        this.nullText = nullText.getBytes(UTF_8);
        scanner = new RecordScanner(data, 0, dialect.delimiter(), dialect.spaced());
    }

    abstract void startChunk();

    /** Takes the scanner's row, which has the dialect's width. */
    abstract void row();

    final void process(ChunkReader.Chunk chunk) {
        data = chunk.data;
        scanner = new RecordScanner(data, chunk.length, dialect.delimiter(), dialect.spaced());
        emptyRows = 0;
        startChunk();
        while (scanner.next()) {
            if (scanner.isEmptyRow()) {
                emptyRows++;
            } else if (scanner.fieldCount() != dialect.width()) {
                throw wrongWidth();
            } else {
                row();
            }
        }
    }

    final int lines() {
        return scanner.lines();
    }

    final int emptyRows() {
        return emptyRows;
    }

    /** Quotes make text of anything, but no other type has an empty value. */
    final boolean isNull(int field, boolean isText) {
        int start = scanner.start(field);
        int end = scanner.end(field);
        if (!isText && (start == end || (data[start] == ' ' && scanner.isBlank(field)))) {
            return true;
        }
        return (start == end
                        || (end - start == nullText.length
                                && Arrays.equals(data, start, end, nullText, 0, end - start)))
                && !scanner.isQuoted(field);
    }

    private CsvFault wrongWidth() {
        return scanner.fault(
                ErrorCode.INVALID_VALUE,
                Math.min(scanner.fieldCount(), dialect.width()),
                "the row has %d fields where %d are expected, split at '%s'%s"
                        .formatted(
                                scanner.fieldCount(),
                                dialect.width(),
                                dialect.delimiter() == '\t' ? "\\t" : Character.toString(dialect.delimiter()),
                                scanner.fieldCount() > dialect.width()
                                        ? ": quote any field that holds this character"
                                        : ""));
    }
}

package dev.silt.api.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import java.util.Arrays;

/** Finds the fields of one record after another, by RFC 4180. Doubled quotes are undone in place. */
final class RecordScanner {
    static final byte QUOTE = '"';

    /** Far above any table's columns; it bounds the memory that a line of nothing but delimiters takes. */
    private static final int MAX_FIELDS = 1 << 16;

    private final byte[] data;
    private final int end;
    private final byte delimiter;
    private final boolean spaced;
    private int position;
    private int lines;
    private int linesBeforeRecord;
    private int fieldCount;
    private int[] starts = new int[32];
    private int[] ends = new int[32];
    private boolean[] quoted = new boolean[32];

    /** With {@code spaced}, a space after a delimiter is a part of it. */
    RecordScanner(byte[] data, int end, byte delimiter, boolean spaced) {
        this.data = data;
        this.end = end;
        this.delimiter = delimiter;
        this.spaced = spaced;
    }

    /** Moves to the next record, and returns false if there is none. */
    boolean next() {
        int at = position;
        if (at >= end) {
            return false;
        }
        linesBeforeRecord = lines;
        int field = 0;
        do {
            if (field == starts.length) {
                grow();
            }
            if (spaced && field > 0 && at < end && data[at] == ' ') {
                at++;
            }
            if (at < end && data[at] == QUOTE) {
                at = scanQuoted(at + 1, field);
            } else {
                starts[field] = at;
                at = Separators.findFieldEnd(data, at, end, delimiter);
                ends[field] = at;
                quoted[field] = false;
            }
            field++;
        } while (at < end && data[at++] == delimiter);
        if (at < end && data[at - 1] == '\r' && data[at] == '\n') {
            at++;
        }
        fieldCount = field;
        position = at;
        lines++;
        return true;
    }

    int fieldCount() {
        return fieldCount;
    }

    int start(int field) {
        return starts[field];
    }

    int end(int field) {
        return ends[field];
    }

    boolean isQuoted(int field) {
        return quoted[field];
    }

    String text(int field) {
        return new String(data, starts[field], ends[field] - starts[field], UTF_8);
    }

    boolean startsWithSpace(int field) {
        return !quoted[field] && starts[field] < ends[field] && data[starts[field]] == ' ';
    }

    /** Whether a field holds nothing but spaces. */
    boolean isBlank(int field) {
        for (int at = starts[field]; at < ends[field]; at++) {
            if (data[at] != ' ' && data[at] != '\t') {
                return false;
            }
        }
        return true;
    }

    /** A blank line, or the bare delimiters that a spreadsheet writes for an empty row. */
    boolean isEmptyRow() {
        for (int field = 0; field < fieldCount; field++) {
            if (quoted[field] || !isBlank(field)) {
                return false;
            }
        }
        return true;
    }

    /** Where the next record starts. */
    int position() {
        return position;
    }

    /** The lines before the next record. */
    int lines() {
        return lines;
    }

    /** The line on which this record starts, counted from 1. */
    int recordLine() {
        return linesBeforeRecord + 1;
    }

    CsvFault fault(ErrorCode code, int field, String message) {
        return new CsvFault(code, message, linesBeforeRecord, field);
    }

    private int scanQuoted(int first, int field) {
        int written = first;
        int at = first;
        while (true) {
            int quote = Separators.find(data, at, end, QUOTE);
            if (quote == end) {
                throw fault(ErrorCode.INVALID_VALUE, field, "a quote is never closed: add the closing quote");
            }
            countLineBreaks(at, quote);
            if (written != at) {
                System.arraycopy(data, at, data, written, quote - at);
            }
            written += quote - at;
            at = quote + 1;
            if (at == end || data[at] != QUOTE) {
                break;
            }
            data[written++] = QUOTE;
            at++;
        }
        if (at < end && data[at] != delimiter && !Separators.isLineBreak(data[at])) {
            throw fault(
                    ErrorCode.INVALID_VALUE,
                    field,
                    "text follows a closing quote: quote the whole field, and double each quote inside it");
        }
        starts[field] = first;
        ends[field] = written;
        quoted[field] = true;
        return at;
    }

    private void countLineBreaks(int from, int to) {
        int at = from;
        while ((at = Separators.findFieldEnd(data, at, to, (byte) '\n')) < to) {
            if (data[at] == '\n' || data[at + 1] != '\n') {
                lines++;
            }
            at++;
        }
    }

    private void grow() {
        if (starts.length >= MAX_FIELDS) {
            throw fault(ErrorCode.LIMIT_EXCEEDED, 0, "the row has over %d fields".formatted(MAX_FIELDS));
        }
        starts = Arrays.copyOf(starts, 2 * starts.length);
        ends = Arrays.copyOf(ends, starts.length);
        quoted = Arrays.copyOf(quoted, starts.length);
    }
}

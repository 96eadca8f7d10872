package dev.silt.api.csv;

import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.Upload;
import dev.silt.api.spelling.FieldParser;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The first rows of a file that are not empty, as one delimiter splits them.
 *
 * @param spaced whether a space after a delimiter was taken as a part of it
 * @param fault what ended the sample early
 */
record Sample(
        byte delimiter,
        boolean spaced,
        List<Row> rows,
        @Nullable CsvFault fault) {
    static final int MAX_TITLE_ROWS = 20;

    private static final String DELIMITERS = ",;\t|";
    private static final int MAX_ROWS = 500;

    /** A row's trimmed fields, whether a space follows each delimiter, its line, and the bytes and lines to its end. */
    record Row(List<String> fields, boolean spaced, int line, int endBytes, int endLines) {
        long filledCount() {
            return fields.stream().filter(field -> !field.isEmpty()).count();
        }

        /** Whether there are at least {@code width} fields, and any further ones are empty. */
        boolean fits(int width) {
            return fields.size() >= width && fields.stream().skip(width).allMatch(String::isEmpty);
        }

        /** Fails if a name did not decode. */
        void requireUtf8() {
            for (int field = 0; field < fields.size(); field++) {
                if (fields.get(field).matches("(?s).*[\\x00\uFFFD].*")) {
                    throw new SiltException(
                                    ErrorCode.INVALID_VALUE,
                                    "the header is not text in UTF-8: " + FieldParser.NAME_THE_ENCODING)
                            .at(line, field + 1);
                }
            }
        }
    }

    /** A sample for each delimiter that the file may have. */
    static Stream<Sample> candidates(Upload upload, ImportOptions options) {
        Character declared = options.delimiter();
        return (declared == null ? DELIMITERS : declared.toString())
                .chars()
                .mapToObj(delimiter -> of(upload, (byte) delimiter, false));
    }

    static SiltException ambiguous(Sample first, Sample second) {
        return new SiltException(
                ErrorCode.INVALID_REQUEST,
                "both '%c' and '%c' could be the delimiter: name it with the delimiter option"
                        .formatted(first.delimiter, second.delimiter));
    }

    /** Unless the head is the whole file, its last row may be cut short, and counts only if it is the first. */
    static Sample of(Upload upload, byte delimiter, boolean spaced) {
        byte[] head = upload.head();
        RecordScanner scanner = new RecordScanner(head.clone(), head.length, delimiter, spaced);
        List<Row> rows = new ArrayList<>();
        try {
            while (rows.size() < MAX_ROWS && scanner.next()) {
                boolean isWhole = upload.isAllInHead() || scanner.position() < head.length;
                if (!scanner.isEmptyRow() && (isWhole || rows.isEmpty())) {
                    rows.add(row(scanner));
                }
            }
            return new Sample(delimiter, spaced, rows, null);
        } catch (CsvFault fault) {
            // The delimiter is wrong, the row is cut short, or the parser will report it in its place.
            return new Sample(delimiter, spaced, rows, fault);
        }
    }

    private static Row row(RecordScanner scanner) {
        List<String> fields = IntStream.range(0, scanner.fieldCount())
                .mapToObj(field -> scanner.text(field).replace('\u00A0', ' ').strip())
                .toList();
        boolean spaced = fields.size() > 1
                && !scanner.startsWithSpace(0)
                && IntStream.range(1, fields.size()).allMatch(scanner::startsWithSpace);
        return new Row(fields, spaced, scanner.recordLine(), scanner.position(), scanner.lines());
    }
}

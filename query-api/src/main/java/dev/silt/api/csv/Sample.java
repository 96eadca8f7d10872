package dev.silt.api.csv;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The first rows of a file that are not empty, as one delimiter splits them. */
record Sample(byte delimiter, List<Row> rows) {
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
    }

    /** Unless {@code head} is the whole file, its last row may be cut short, and counts only if it is the first. */
    static Sample of(byte[] head, boolean wholeFile, byte delimiter) {
        RecordScanner scanner = new RecordScanner(head.clone(), 0, head.length, delimiter);
        List<Row> rows = new ArrayList<>();
        try {
            for (int line = 1; rows.size() < MAX_ROWS && scanner.next(); line = scanner.lines() + 1) {
                if (!scanner.isEmptyRow() && (wholeFile || rows.isEmpty() || scanner.position() < head.length)) {
                    List<String> fields = IntStream.range(0, scanner.fieldCount())
                            .mapToObj(field ->
                                    scanner.text(field).replace('\u00A0', ' ').strip())
                            .toList();
                    boolean spaced = fields.size() > 1
                            && IntStream.range(1, fields.size()).allMatch(scanner::startsWithSpace);
                    rows.add(new Row(
                            fields, spaced && !scanner.startsWithSpace(0), line, scanner.position(), scanner.lines()));
                }
            }
        } catch (CsvFault _) {
            // The delimiter is wrong, the row is cut short, or the parser will report it in its place.
        }
        return new Sample(delimiter, rows);
    }
}

package dev.silt.api.csv;

import dev.silt.api.csv.Sample.Row;
import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.Upload;
import dev.silt.api.spelling.ColumnProfile;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Works out the dialect and the names of a file that has no table to be compared with. It refuses rather than guesses. */
final class HeaderDetector {
    /** There is a name for each field, which may be empty. */
    record Found(Dialect dialect, List<String> names, int titleRows) {}

    /** The most common width under one delimiter, and how many rows have it. One field wide, no row counts. */
    private record Reading(Sample sample, int width, long rowsFitting) {}

    private final ImportOptions options;

    HeaderDetector(ImportOptions options) {
        this.options = options;
    }

    Found detect(Upload upload) {
        Reading reading = bestReading(upload);
        Sample sample = reading.sample;
        if (sample.rows().isEmpty()) {
            CsvFault fault = sample.fault();
            throw fault != null
                    ? fault.placed(0)
                    : new SiltException(ErrorCode.INVALID_REQUEST, "the file has only empty rows: check its export");
        }
        if (reading.width > TableSchema.MAX_COLUMNS + 1) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the rows have %d fields, and a table at most %d columns"
                            .formatted(reading.width, TableSchema.MAX_COLUMNS));
        }
        if (Boolean.FALSE.equals(options.header())) {
            return new Found(Dialect.of(sample, null, reading.width), Collections.nCopies(reading.width, ""), 0);
        }
        int index = headerIndex(reading);
        Row header = sample.rows().get(index);
        header.requireUtf8();
        if (!upload.isAllInHead() && header.endBytes() == upload.head().length) {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "the first row is too long for a header").at(1, 1);
        }
        if (options.header() == null) {
            requireNames(header);
        }
        List<String> names = new ArrayList<>();
        header.fields().forEach(name -> names.add(Normalizer.normalize(name, Normalizer.Form.NFC)));
        while (names.size() > reading.width && names.getLast().isEmpty()) {
            names.removeLast();
        }
        // Only padding may lack a field in the header. A value there may be the rest of an unquoted one.
        boolean padded = sample.rows().stream()
                .skip(index)
                .allMatch(row -> row.fields().stream().skip(names.size()).allMatch(String::isEmpty));
        while (padded && names.size() < reading.width) {
            names.add("");
        }
        return new Found(Dialect.of(sample, header, names.size()), names, index);
    }

    private Reading bestReading(Upload upload) {
        List<Reading> readings = Sample.candidates(upload, options)
                .map(sample -> read(respaced(sample, upload)))
                .sorted(Comparator.comparingLong(Reading::rowsFitting)
                        .thenComparing(reading -> reading.rowsFitting > 0 && reading.sample.delimiter() == '\t')
                        .thenComparingInt(reading -> reading.sample.fault() == null ? 1 : 0)
                        .reversed())
                .toList();
        Reading best = readings.getFirst();
        if (readings.size() > 1
                && best.rowsFitting > 0
                && best.rowsFitting == readings.get(1).rowsFitting
                && best.sample.delimiter() != '\t') {
            throw Sample.ambiguous(best.sample, readings.get(1).sample);
        }
        return best;
    }

    /** Reads the sample again if its rows have a space after each delimiter, since quotes then open after that. */
    private Sample respaced(Sample sample, Upload upload) {
        boolean spaced = !Boolean.FALSE.equals(options.header())
                && 2 * sample.rows().stream().filter(Row::spaced).count()
                        >= sample.rows().size();
        return spaced ? Sample.of(upload, sample.delimiter(), true) : sample;
    }

    private static Reading read(Sample sample) {
        List<Integer> widths =
                sample.rows().stream().map(row -> row.fields().size()).toList();
        Map.Entry<Integer, Long> commonest = widths.stream()
                .filter(width -> width > 1)
                .collect(Collectors.groupingBy(width -> width, Collectors.counting()))
                .entrySet()
                .stream()
                .max(Map.Entry.<Integer, Long>comparingByValue()
                        .thenComparing(entry -> -widths.indexOf(entry.getKey())))
                .orElse(Map.entry(1, 0L));
        int first = widths.indexOf(commonest.getKey());
        boolean explainsRows = first <= Sample.MAX_TITLE_ROWS
                && (first == 0 || commonest.getValue() > 1)
                && 2 * commonest.getValue() >= widths.size() - first;
        // A first row that splits shows the delimiter even among ragged rows, of which the parser names the first.
        return explainsRows
                ? new Reading(sample, commonest.getKey(), commonest.getValue())
                : new Reading(
                        sample,
                        widths.isEmpty() ? 1 : widths.getFirst(),
                        widths.isEmpty() || widths.getFirst() == 1 ? 0 : 1);
    }

    /** Skips the rows that name at most half of the fields that hold values. */
    private static int headerIndex(Reading reading) {
        List<Row> rows = reading.sample.rows();
        BitSet used = new BitSet();
        for (Row row : rows) {
            if (row.fields().size() == reading.width) {
                for (int field = 0; field < reading.width; field++) {
                    used.set(field, used.get(field) || !row.fields().get(field).isEmpty());
                }
            }
        }
        for (int index = 0; index < Math.min(rows.size() - 1, Sample.MAX_TITLE_ROWS); index++) {
            if (!isTitle(rows.get(index), rows.get(index + 1), used.cardinality())) {
                return index;
            }
        }
        return 0;
    }

    private static boolean isTitle(Row row, Row next, int usedFields) {
        long filled = row.filledCount();
        // Data frames leave their index without a name.
        if (filled >= usedFields
                || (filled == usedFields - 1 && row.fields().getFirst().isEmpty())) {
            return false;
        }
        return 2 * filled <= usedFields
                || next.line() > row.endLines() + 1
                || row.fields().getFirst().startsWith("#");
    }

    private static void requireNames(Row header) {
        for (int field = 0; field < header.fields().size(); field++) {
            String name = header.fields().get(field);
            if (!name.isEmpty() && !ColumnProfile.isText(name)) {
                throw new SiltException(
                                ErrorCode.INVALID_REQUEST,
                                "\"%.100s\" may be a value or a column's name: set header to false or true"
                                        .formatted(name))
                        .at(header.line(), field + 1);
            }
        }
    }
}

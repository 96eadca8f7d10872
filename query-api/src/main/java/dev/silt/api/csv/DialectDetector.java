package dev.silt.api.csv;

import dev.silt.api.csv.Sample.Row;
import dev.silt.api.input.ColumnNames;
import dev.silt.api.input.ImportOptions;
import dev.silt.api.input.Upload;
import dev.silt.api.spelling.ColumnProfile;
import dev.silt.api.spelling.FileProfile;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.type.Layout;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out a file's dialect from its first rows and the table's columns. It refuses rather than guesses. */
final class DialectDetector {
    /** How well a delimiter explains the sample. A header outweighs rows that fit, and those outweigh mere width. */
    private record Reading(Sample sample, int headerIndex, long namesKnown, long rowsFitting, int width) {
        static final Comparator<Reading> BEST_FIRST = Comparator.comparingLong(Reading::namesKnown)
                .thenComparingLong(Reading::rowsFitting)
                .thenComparingInt(Reading::width)
                .reversed();
    }

    private final TableSchema schema;
    private final ImportOptions options;
    private final ColumnNames names;

    DialectDetector(TableSchema schema, ImportOptions options) {
        this.schema = schema;
        this.options = options;
        names = new ColumnNames(schema);
    }

    Mapping detect(Upload upload) {
        Reading reading = bestReading(upload);
        List<Row> rows = reading.sample.rows();
        boolean declaredHeader = Boolean.TRUE.equals(options.header()) && !rows.isEmpty();
        Row header = reading.namesKnown > 0 || declaredHeader ? rows.get(reading.headerIndex) : null;
        List<@Nullable Column> columns =
                header != null && reading.namesKnown > 0 ? namedFields(header) : new ArrayList<>(schema.columns());
        List<Row> body = header == null ? rows : rows.subList(reading.headerIndex + 1, rows.size());
        pad(columns, body);
        return new Mapping(
                schema, Dialect.of(reading.sample, header, columns.size()), fields(columns, body), reading.headerIndex);
    }

    private Reading bestReading(Upload upload) {
        List<Reading> readings = Sample.candidates(upload, options)
                .map(sample -> respaced(read(sample), upload))
                .sorted(Reading.BEST_FIRST)
                .toList();
        Reading best = readings.getFirst();
        if (readings.size() > 1
                && best.namesKnown == 0
                && best.rowsFitting > 0
                && best.rowsFitting == readings.get(1).rowsFitting) {
            throw Sample.ambiguous(best.sample, readings.get(1).sample);
        }
        return best;
    }

    /** Reads the sample again if its header has a space after each delimiter, since quotes then open after that. */
    private Reading respaced(Reading reading, Upload upload) {
        boolean hasHeader = reading.namesKnown > 0 || Boolean.TRUE.equals(options.header());
        List<Row> rows = reading.sample.rows();
        return hasHeader && !rows.isEmpty() && rows.get(reading.headerIndex).spaced()
                ? read(Sample.of(upload, reading.sample.delimiter(), true))
                : reading;
    }

    private Reading read(Sample sample) {
        List<Row> rows = sample.rows();
        int columns = schema.columns().size();
        long fitting = rows.stream()
                .filter(row -> row.fields().size() > 1 && row.fits(columns))
                .count();
        int width =
                rows.isEmpty() || columns == 1 ? 0 : rows.getFirst().fields().size();
        if (rows.isEmpty() || Boolean.FALSE.equals(options.header())) {
            return new Reading(sample, 0, 0, fitting, width);
        }
        // Above a header, rows with fewer cells than it has known names are a title.
        long widestAbove = 0;
        for (int index = 0; index < Math.min(rows.size(), Sample.MAX_TITLE_ROWS); index++) {
            long known = namesKnown(rows.get(index));
            if (known > widestAbove
                    && (known > 1 || known == rows.get(index).fields().size())
                    && !isTitle(rows, index)) {
                return new Reading(sample, index, known, fitting, width);
            }
            widestAbove = Math.max(widestAbove, rows.get(index).filledCount());
        }
        return new Reading(sample, 0, namesKnown(rows.getFirst()), fitting, width);
    }

    /** A title may happen to be a column's name. */
    private boolean isTitle(List<Row> rows, int index) {
        return rows.get(index).filledCount() == 1
                && rows.stream().skip(index).limit(Sample.MAX_TITLE_ROWS).anyMatch(row -> namesKnown(row) > 1);
    }

    private long namesKnown(Row row) {
        return row.fields().stream().filter(name -> names.find(name) != null).count();
    }

    private List<@Nullable Column> namedFields(Row header) {
        List<@Nullable Column> fields = new ArrayList<>();
        for (String name : header.fields()) {
            Column column = names.find(name);
            if (column == null && !name.isEmpty()) {
                header.requireUtf8();
                throw names.unknown(name, "add it to the table, or set header to false if this row is data")
                        .at(header.line(), fields.size() + 1);
            }
            if (column != null && fields.contains(column)) {
                throw new SiltException(
                                ErrorCode.AMBIGUOUS_NAME, "the header names \"%s\" twice".formatted(column.name()))
                        .at(header.line(), fields.size() + 1);
            }
            fields.add(column);
        }
        SiltException missingKey = names.missingKey(fields, "the header");
        if (missingKey != null) {
            throw missingKey.at(header.line(), 1);
        }
        while (fields.getLast() == null) {
            fields.removeLast();
        }
        return fields;
    }

    /** Expects trailing delimiters only if most rows have them: on a few, they betray an unquoted delimiter. */
    private static void pad(List<@Nullable Column> fields, List<Row> body) {
        int width = fields.size();
        Map<Integer, Long> rowsBySize = body.stream()
                .filter(row -> row.fits(width))
                .collect(Collectors.groupingBy(row -> row.fields().size(), Collectors.counting()));
        rowsBySize.forEach((size, count) -> {
            while (2 * count > body.size() && fields.size() < size) {
                fields.add(null);
            }
        });
    }

    /** Learns from the sample how the numbers and dates are spelled. */
    private List<FieldTarget> fields(List<@Nullable Column> columns, List<Row> body) {
        List<ColumnProfile> profiles = new ArrayList<>();
        for (Column column : columns) {
            int field = profiles.size();
            ColumnProfile profile = new ColumnProfile();
            profiles.add(profile);
            for (Row row : body) {
                if (column != null
                        && column.type().layout() != Layout.BYTES
                        && field < row.fields().size()) {
                    String value = row.fields().get(field);
                    if (!value.isEmpty() && !value.equals(options.nullText())) {
                        byte[] bytes = value.getBytes(StandardCharsets.UTF_8);
                        profile.addField(bytes, 0, bytes.length, row.line());
                    }
                }
            }
        }
        FileProfile file = FileProfile.ofSample(profiles, options);
        List<FieldTarget> fields = new ArrayList<>();
        for (int field = 0; field < columns.size(); field++) {
            Column column = columns.get(field);
            if (column != null) {
                fields.add(new FieldTarget(field, column, file.spelling(profiles.get(field))));
            }
        }
        return fields;
    }
}

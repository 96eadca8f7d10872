package dev.silt.api.csv;

import dev.silt.api.csv.Sample.Row;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out a file's dialect from its first rows and the table's columns. It refuses rather than guesses. */
final class DialectDetector {
    private static final String DELIMITERS = ",;\t|";
    private static final int MAX_TITLE_ROWS = 20;
    /** A comma that cannot be a thousands separator. */
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[+-]?(\\d+,(\\d{1,2}|\\d{4,})|(0|\\d{4,}),\\d+)");

    /** How well a delimiter explains the sample. A header outweighs rows that fit, and those outweigh mere width. */
    private record Reading(Sample sample, int headerIndex, long namesKnown, long rowsFitting, int width) {
        static final Comparator<Reading> BEST_FIRST = Comparator.comparingLong(Reading::namesKnown)
                .thenComparingLong(Reading::rowsFitting)
                .thenComparingInt(Reading::width)
                .reversed();
    }

    private final TableSchema schema;
    private final CsvOptions options;
    private final Map<String, Column> columnsByName = new HashMap<>();

    DialectDetector(TableSchema schema, CsvOptions options) {
        this.schema = schema;
        this.options = options;
        schema.columns().forEach(column -> columnsByName.put(looseName(column.name()), column));
        schema.columns().forEach(column -> columnsByName.put(Names.fold(column.name()), column));
    }

    Dialect detect(byte[] head, boolean wholeFile) {
        Reading reading = bestReading(head, wholeFile);
        List<Row> rows = reading.sample.rows();
        boolean declaredHeader = Boolean.TRUE.equals(options.header()) && !rows.isEmpty();
        Row header = reading.namesKnown > 0 || declaredHeader ? rows.get(reading.headerIndex) : null;
        List<@Nullable Column> fields =
                header != null && reading.namesKnown > 0 ? namedFields(header) : new ArrayList<>(schema.columns());
        List<Row> body = header == null ? rows : rows.subList(reading.headerIndex + 1, rows.size());
        pad(fields, body);
        byte delimiter = reading.sample.delimiter();
        Boolean decimalComma = options.decimalComma();
        return new Dialect(
                delimiter,
                header != null,
                fields,
                decimalComma == null ? hasDecimalComma(fields, body) : decimalComma,
                header != null && header.spaced(),
                header == null ? 0 : header.endBytes(),
                header == null ? 0 : header.endLines());
    }

    private Reading bestReading(byte[] head, boolean wholeFile) {
        List<Reading> readings = (options.delimiter() == null
                        ? DELIMITERS
                        : options.delimiter().toString())
                .chars()
                .mapToObj(delimiter -> read(Sample.of(head, wholeFile, (byte) delimiter)))
                .sorted(Reading.BEST_FIRST)
                .toList();
        Reading best = readings.getFirst();
        if (readings.size() > 1
                && best.namesKnown == 0
                && best.rowsFitting > 0
                && best.rowsFitting == readings.get(1).rowsFitting) {
            throw new SiltException(
                    ErrorCode.INVALID_REQUEST,
                    "both '%c' and '%c' could be the delimiter: name it with the delimiter option"
                            .formatted(
                                    best.sample.delimiter(),
                                    readings.get(1).sample.delimiter()));
        }
        return best;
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
        for (int index = 0; index < Math.min(rows.size(), MAX_TITLE_ROWS); index++) {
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
                && rows.stream().skip(index).limit(MAX_TITLE_ROWS).anyMatch(row -> namesKnown(row) > 1);
    }

    private long namesKnown(Row row) {
        return row.fields().stream().filter(name -> findColumn(name) != null).count();
    }

    private List<@Nullable Column> namedFields(Row header) {
        List<@Nullable Column> fields = new ArrayList<>();
        for (String name : header.fields()) {
            Column column = findColumn(name);
            if (column == null && !name.isEmpty()) {
                String known = schema.columns().stream().map(Column::name).collect(Collectors.joining(", "));
                String message =
                        "table \"%s\" has no column \"%.100s\": use %s, or set header to false if this row is data";
                throw new SiltException(ErrorCode.UNKNOWN_COLUMN, message.formatted(schema.name(), name, known))
                        .at(header.line(), fields.size() + 1);
            }
            if (column != null && fields.contains(column)) {
                throw new SiltException(
                                ErrorCode.AMBIGUOUS_NAME, "the header names \"%s\" twice".formatted(column.name()))
                        .at(header.line(), fields.size() + 1);
            }
            fields.add(column);
        }
        for (Column column : schema.columns()) {
            if (schema.primaryKey().contains(column.id()) && !fields.contains(column)) {
                throw new SiltException(
                                ErrorCode.NOT_NULL_VIOLATION,
                                "the header lacks \"%s\", which is part of the primary key".formatted(column.name()))
                        .at(header.line(), 1);
            }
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

    private static boolean hasDecimalComma(List<@Nullable Column> fields, List<Row> body) {
        for (Row row : body) {
            for (int field = 0; field < Math.min(fields.size(), row.fields().size()); field++) {
                Column column = fields.get(field);
                if (column != null
                        && column.type().isNumeric()
                        && DECIMAL_COMMA.matcher(row.fields().get(field)).matches()) {
                    return true;
                }
            }
        }
        return false;
    }

    private @Nullable Column findColumn(String name) {
        Column exact = columnsByName.get(Names.fold(name));
        return exact != null ? exact : columnsByName.get(looseName(name));
    }

    /** {@code Order ID}, {@code order-id} and {@code orderId} all mean {@code order_id}. */
    private static String looseName(String name) {
        String letters =
                Names.fold(Normalizer.normalize(name, Normalizer.Form.NFC)).replaceAll("[\\s_-]", "");
        return letters.isEmpty() ? name : letters;
    }
}

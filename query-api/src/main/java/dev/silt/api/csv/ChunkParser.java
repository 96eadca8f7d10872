package dev.silt.api.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Parses one chunk after another, from their bytes straight into the vectors of its one batch. */
final class ChunkParser {
    record Parsed(ChunkParser parser, ChunkReader.Chunk chunk, ChangeBatch batch, int emptyRows, int lines) {}

    private record Target(
            int field, Column column, ValueParser parser, ValueVector vector, boolean isText, boolean decimalComma) {}

    private final Dialect dialect;
    private final byte[] nullText;
    private final ChangeBatch batch;
    private final ChangeKind kind;
    private final Target[] targets;
    private final int[] padding;
    private byte[] data = {};
    private RecordScanner scanner;

    ChunkParser(TableSchema schema, Dialect dialect, String nullText) {
        this.dialect = dialect;
        this.nullText = nullText.getBytes(UTF_8);
        scanner = new RecordScanner(data, 0, 0, dialect.delimiter());
        batch = new ChangeBatch(schema);
        kind = schema.isKeyless() ? ChangeKind.INSERT : ChangeKind.UPSERT;
        List<Target> found = new ArrayList<>();
        List<Integer> unnamed = new ArrayList<>();
        for (int field = 0; field < dialect.fields().size(); field++) {
            Column column = dialect.fields().get(field);
            if (column == null) {
                unnamed.add(field);
            } else {
                TypeKind type = column.type().kind();
                found.add(new Target(
                        field,
                        column,
                        new ValueParser(column.type(), ValueParser.Mode.EXACT),
                        batch.vector(schema.columns().indexOf(column)),
                        type == TypeKind.VARCHAR || type == TypeKind.VARBINARY,
                        dialect.decimalComma() && column.type().isNumeric()));
            }
        }
        targets = found.toArray(Target[]::new);
        padding = unnamed.stream().mapToInt(Integer::intValue).toArray();
    }

    Parsed parse(ChunkReader.Chunk chunk) {
        data = chunk.data;
        scanner = new RecordScanner(data, 0, chunk.length, dialect.delimiter());
        batch.clear();
        int emptyRows = 0;
        while (scanner.next()) {
            if (scanner.isEmptyRow()) {
                emptyRows++;
            } else {
                parseRow();
            }
        }
        return new Parsed(this, chunk, batch, emptyRows, scanner.lines());
    }

    private void parseRow() {
        if (dialect.spaced()) {
            scanner.dropLeadingSpaces();
        }
        checkShape();
        for (Target target : targets) {
            int start = scanner.start(target.field);
            int end = scanner.end(target.field);
            if (isNull(target, start, end)) {
                appendNull(target);
                continue;
            }
            try {
                if (target.decimalComma) {
                    replaceDecimalComma(start, end);
                }
                target.parser.parse(data, start, end - start, target.vector);
            } catch (SiltException failure) {
                throw invalid(target, failure);
            }
        }
        batch.endRow(kind);
    }

    private void checkShape() {
        int expected = dialect.fields().size();
        if (scanner.fieldCount() != expected) {
            boolean tooMany = scanner.fieldCount() > expected;
            throw scanner.fault(
                    ErrorCode.INVALID_VALUE,
                    Math.min(scanner.fieldCount(), expected),
                    "the row has %d fields where %d are expected, split at '%s'%s"
                            .formatted(
                                    scanner.fieldCount(),
                                    expected,
                                    dialect.delimiter() == '\t' ? "\\t" : Character.toString(dialect.delimiter()),
                                    tooMany ? ": quote any field that holds this character" : ""));
        }
        for (int field : padding) {
            if (!scanner.isBlank(field)) {
                throw scanner.fault(ErrorCode.INVALID_VALUE, field, "the value belongs to no column of the table");
            }
        }
    }

    /** Quotes make text of anything, but no other type has an empty value. */
    private boolean isNull(Target target, int start, int end) {
        if (!target.isText && (start == end || (data[start] == ' ' && scanner.isBlank(target.field)))) {
            return true;
        }
        return (start == end
                        || (end - start == nullText.length
                                && Arrays.equals(data, start, end, nullText, 0, end - start)))
                && !scanner.isQuoted(target.field);
    }

    private void appendNull(Target target) {
        if (!target.column.nullable()) {
            throw scanner.fault(
                    ErrorCode.NOT_NULL_VIOLATION,
                    target.field,
                    "column \"%s\" is NOT NULL, but has no value".formatted(target.column.name()));
        }
        target.vector.appendNull();
    }

    private void replaceDecimalComma(int start, int end) {
        if (ByteSearch.find(data, start, end, (byte) '.') < end) {
            throw new SiltException(
                    ErrorCode.INVALID_VALUE,
                    "the number has a point, in a file with decimal commas: save it without thousands separators");
        }
        int comma = ByteSearch.find(data, start, end, (byte) ',');
        if (comma < end) {
            data[comma] = '.';
        }
    }

    private CsvFault invalid(Target target, SiltException failure) {
        int start = scanner.start(target.field);
        String value = scanner.text(target.field).strip();
        String cure = "";
        if (!Utf8.isValid(data, start, scanner.end(target.field) - start)) {
            cure = ": name the file's encoding with the encoding option, such as windows-1252";
        } else if (target.column.type().isNumeric() && !dialect.decimalComma() && value.contains(",")) {
            cure = ": set decimal to comma for decimal commas, and save numbers without thousands separators";
        } else if (value.matches("(?i)null|none|nil|n/?a|#n/a|\\\\N|-")) {
            cure = ": if it stands for NULL, say so with the null option";
        } else if (target.column.type().kind() == TypeKind.DATE && value.matches("\\d+[./-]\\w+[./-]\\d+")) {
            cure = ": write dates as 2024-01-31";
        }
        String message = "column \"%s\": %s%s".formatted(target.column.name(), failure.getMessage(), cure);
        return scanner.fault(failure.code(), target.field, message);
    }
}

package dev.silt.ingest.value;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.ingest.definition.DecodingOptions;
import dev.silt.ingest.json.JsonReader;
import dev.silt.ingest.shape.Field;
import dev.silt.ingest.shape.WireType;

/**
 * Reads one field into one column. The common pairs are cases of a switch, which inlines where a call through an
 * interface would not.
 */
public final class ValueReader {
    private enum Path {
        INTEGER,
        TEXT,
        DECIMAL,
        TEMPORAL,
        OTHER
    }

    /** Reads a value that is not null. */
    interface Conversion {
        void read(JsonReader json, ValueVector target);
    }

    private final Path path;
    private final ValueParser parser;
    private final long greatest;
    private final int maxLength;
    private final Conversion conversion;

    /** The column must accept the field. */
    public ValueReader(Field field, DataType column, DecodingOptions options) {
        parser = new ValueParser(column, ValueParser.Mode.EXACT);
        greatest = switch (column.kind()) {
            case SMALLINT -> Short.MAX_VALUE;
            case INTEGER -> Integer.MAX_VALUE;
            default -> Long.MAX_VALUE;
        };
        maxLength = column.precision() == DataType.UNSPECIFIED ? Integer.MAX_VALUE : column.precision();
        WireType wire = field.wire();
        boolean literal = wire == WireType.UNDECLARED || wire == WireType.PLAIN;
        Path chosen = Path.OTHER;
        if (wire == WireType.DECIMAL_BYTES
                || wire == WireType.VARIABLE_DECIMAL
                || (literal && column.kind() == TypeKind.DECIMAL)) {
            chosen = Path.DECIMAL;
            conversion = new DecimalReader(field, column, options);
        } else if (TemporalReader.isTemporal(column)) {
            chosen = Path.TEMPORAL;
            conversion = new TemporalReader(field, column, options);
        } else if (literal && (column.isInteger() || column.kind() == TypeKind.VARCHAR)) {
            chosen = column.isInteger() ? Path.INTEGER : Path.TEXT;
            conversion = this::parseText;
        } else {
            conversion = Conversions.choose(field, column, options);
        }
        path = chosen;
    }

    public static ValueReader undeclared(DataType column, DecodingOptions options) {
        return new ValueReader(Field.of("", WireType.UNDECLARED, column), column, options);
    }

    /** Appends the next value, which is not JSON's null, or throws having appended nothing. */
    public void read(JsonReader json, ValueVector target) {
        if (path == Path.INTEGER) {
            readInteger(json, target);
        } else if (path == Path.TEXT) {
            readText(json, target);
        } else if (path == Path.DECIMAL) {
            ((DecimalReader) conversion).read(json, target);
        } else if (path == Path.TEMPORAL) {
            ((TemporalReader) conversion).read(json, target);
        } else {
            conversion.read(json, target);
        }
    }

    static SiltException invalid(String message) {
        return new SiltException(ErrorCode.INVALID_VALUE, message);
    }

    private void readInteger(JsonReader json, ValueVector target) {
        int start = json.position();
        if (json.tryInteger() && json.integer() <= greatest && json.integer() >= ~greatest) {
            ((Int64Vector) target).append(json.integer());
        } else {
            json.seek(start);
            parseText(json, target);
        }
    }

    private void readText(JsonReader json, ValueVector target) {
        json.readText();
        if (json.textLength() <= maxLength) {
            ((BytesVector) target).append(json.text(), json.textStart(), json.textLength());
        } else {
            parser.parse(json.text(), json.textStart(), json.textLength(), target);
        }
    }

    private void parseText(JsonReader json, ValueVector target) {
        json.readText();
        parser.parse(json.text(), json.textStart(), json.textLength(), target);
    }
}

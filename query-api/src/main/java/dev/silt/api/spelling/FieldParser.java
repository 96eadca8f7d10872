package dev.silt.api.spelling;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;

/** Reads one column's values, on one thread. Other spellings than SQL's cost nothing until the first one is met. */
public final class FieldParser {
    public static final String NAME_THE_ENCODING =
            "name the file's encoding with the encoding option, such as windows-1252";

    private final Column column;
    private final Spelling spelling;
    private final ValueParser parser;
    private final boolean isNumber;
    private final boolean isDate;
    private final TextBuffer withPoint = new TextBuffer();
    private boolean asInSql;

    public FieldParser(Column column, Spelling spelling) {
        this.column = column;
        this.spelling = spelling;
        parser = new ValueParser(column.type(), ValueParser.Mode.EXACT);
        TypeKind kind = column.type().kind();
        isNumber = column.type().isNumeric();
        isDate = kind == TypeKind.DATE || kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ;
        asInSql = !(isNumber && spelling.decimalComma());
    }

    public static SiltException notNull(Column column) {
        return new SiltException(
                ErrorCode.NOT_NULL_VIOLATION, "column \"%s\" is NOT NULL, but has no value".formatted(column.name()));
    }

    /** Appends one value, or fails with the column's name and any cure. */
    public void parse(byte[] data, int start, int end, ValueVector target) {
        if (asInSql) {
            try {
                parser.parse(data, start, end - start, target);
                return;
            } catch (SiltException failure) {
                if (!isNumber && !isDate) {
                    throw explained(failure, data, start, end);
                }
                asInSql = false;
            }
        }
        try {
            if (isNumber && copyWithPoint(data, start, end)) {
                parser.parse(withPoint.data(), 0, withPoint.length(), target);
            } else {
                String text = new String(data, start, end - start, UTF_8);
                parser.parse(isNumber ? plainNumber(text) : isoDate(text), target);
            }
        } catch (SiltException failure) {
            throw explained(failure, data, start, end);
        }
    }

    /** Copies a number that has nothing but a leading minus, digits and one decimal mark. */
    private boolean copyWithPoint(byte[] data, int start, int end) {
        byte mark = (byte) (spelling.decimalComma() ? ',' : '.');
        withPoint.clear();
        int marks = 0;
        for (int at = start; at < end; at++) {
            byte next = data[at];
            if (next == mark ? ++marks > 1 : (next < '0' || next > '9') && (next != '-' || at > start)) {
                return false;
            }
            withPoint.appendByte(next == mark ? '.' : next);
        }
        return true;
    }

    private String plainNumber(String text) {
        WrittenNumber number = WrittenNumber.read(text, spelling.decimalComma());
        if (number != null && number.loneGroup() && !spelling.groupsThousands()) {
            throw invalid(text, "may hold a decimal mark or a thousands separator: set decimal to point or comma");
        }
        if (number == null && WrittenNumber.read(text, !spelling.decimalComma()) != null) {
            throw invalid(
                    text,
                    spelling.decimalComma()
                            ? "has a decimal point, among decimal commas: write all of a column's numbers alike"
                            : "has a comma: set decimal to comma if that is the decimal mark, and else to point");
        }
        return number == null ? text : number.plain();
    }

    private String isoDate(String text) {
        WrittenDate date = WrittenDate.read(text);
        if (date == null) {
            return text;
        }
        Boolean dayFirst = spelling.dayFirst();
        if (dayFirst == null && date.isAmbiguous()) {
            throw invalid(text, "may have the day or the month first: set dates to dmy or mdy");
        }
        if (dayFirst != null && (dayFirst ? date.provesMonthFirst() : date.provesDayFirst())) {
            throw invalid(
                    text, "is no date with the %s first: write all dates alike".formatted(dayFirst ? "day" : "month"));
        }
        return date.iso(dayFirst == null ? date.provesDayFirst() : dayFirst);
    }

    private static SiltException invalid(String text, String problem) {
        return new SiltException(ErrorCode.INVALID_VALUE, "\"%.100s\" %s".formatted(text, problem));
    }

    private SiltException explained(SiltException failure, byte[] data, int start, int end) {
        String value = new String(data, start, Math.min(end - start, 100), UTF_8).strip();
        String cure = "";
        if (!Utf8.isValid(data, start, end - start)) {
            cure = ": " + NAME_THE_ENCODING;
        } else if (value.matches("(?i)null|none|nil|n/?a|#.*|\\\\N|-")) {
            cure = ": if it stands for NULL in CSV, say so with the null option";
        } else if (isDate && value.matches("\\d{1,2}[./-]\\d{1,2}[./-]\\d{2}\\b.*")) {
            cure = ": write the year with four digits";
        } else if (isDate && value.matches("\\d{5,}([.,]\\d+)?")) {
            cure = ": write dates as 2024-01-31, not as a count of days or seconds";
        }
        return new SiltException(
                failure.code(), "column \"%s\": %s%s".formatted(column.name(), failure.getMessage(), cure), failure);
    }
}

package dev.silt.api.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.util.List;

/** RFC 4180 with a header. NULL is an empty field, and the empty string a pair of quotes. */
final class CsvWriter implements RowWriter {
    private static final String FORMULA_STARTS = "=+-@\t\r\n";

    private final TextBuffer out;
    private final boolean forSpreadsheet;
    private ValueFormatter[] formatters = {};
    private boolean[] isText = {};

    CsvWriter(TextBuffer out, boolean forSpreadsheet) {
        this.out = out;
        this.forSpreadsheet = forSpreadsheet;
    }

    @Override
    public void begin(List<ResultColumn> columns) {
        formatters = new ValueFormatter[columns.size()];
        isText = new boolean[columns.size()];
        if (forSpreadsheet && !columns.isEmpty()) {
            out.append("\uFEFF");
        }
        for (int i = 0; i < formatters.length; i++) {
            ResultColumn column = columns.get(i);
            formatters[i] = PlainText.formatter(column.type());
            isText[i] =
                    column.type().kind() == TypeKind.VARCHAR || column.type().kind() == TypeKind.JSON;
            byte[] name = column.name().getBytes(UTF_8);
            writeText(name, 0, name.length);
            endField(i);
        }
    }

    @Override
    public void row(ValueVector[] columns, int row) {
        for (int i = 0; i < formatters.length; i++) {
            if (!columns[i].isNull(row)) {
                if (isText[i]) {
                    BytesVector text = (BytesVector) columns[i];
                    writeText(text.data(), text.start(row), text.start(row) + text.length(row));
                } else {
                    formatters[i].format(columns[i], row, out);
                }
            }
            endField(i);
        }
    }

    @Override
    public void end(ScriptResult result, long elapsedNanos) {}

    @Override
    public void fail(SiltException failure) {
        PlainText.error(failure, out);
    }

    private void endField(int column) {
        out.append(column == formatters.length - 1 ? '\n' : ',');
    }

    private void writeText(byte[] data, int start, int end) {
        if (!forSpreadsheet && !needsQuotes(data, start, end)) {
            out.append(data, start, end - start);
            return;
        }
        out.append('"');
        if (forSpreadsheet && looksLikeFormula(data, start, end)) {
            out.append('\'');
        }
        for (int at = start; at < end; at++) {
            if (data[at] == '"') {
                out.append('"');
            }
            out.appendByte(data[at]);
        }
        out.append('"');
    }

    private static boolean looksLikeFormula(byte[] data, int start, int end) {
        int at = start;
        while (at < end && data[at] == ' ') {
            at++;
        }
        return at < end && FORMULA_STARTS.indexOf(data[at]) >= 0;
    }

    private static boolean needsQuotes(byte[] data, int start, int end) {
        for (int at = start; at < end; at++) {
            byte value = data[at];
            if (value == ',' || value == '"' || value == '\n' || value == '\r' || value == '\t') {
                return true;
            }
        }
        return start == end || data[start] == ' ' || data[end - 1] == ' ';
    }
}

package dev.silt.ingest.apply;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** Spells a table's keys so that equal keys, and only they, read the same, even after a column has been widened. */
final class KeyText {
    private final List<Column> columns;
    private final List<ValueFormatter> formatters;
    private final TextBuffer text = new TextBuffer();

    KeyText(TableSchema schema) {
        columns = schema.keyColumns();
        formatters = columns.stream()
                .map(column -> new ValueFormatter(column.type(), ValueFormatter.Style.ISO))
                .toList();
    }

    /** The result is valid until the next call. */
    TextBuffer spell(ValueVector[] keys, int row) {
        text.clear();
        for (int i = 0; i < keys.length; i++) {
            int start = text.length();
            formatters.get(i).format(keys[i], row, text);
            if (columns.get(i).type().scale() > 0) {
                dropTrailingZeros();
            }
            int length = text.length() - start;
            text.append('/').appendLong(length).append(';');
        }
        return text;
    }

    private void dropTrailingZeros() {
        int length = text.length();
        while (text.data()[length - 1] == '0') {
            length--;
        }
        text.truncate(text.data()[length - 1] == '.' ? length - 1 : length);
    }
}

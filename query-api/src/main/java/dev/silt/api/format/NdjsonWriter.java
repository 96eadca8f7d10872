package dev.silt.api.format;

import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** An object per line. A repeated column name gets a number, since parsers would keep only one of its values. */
final class NdjsonWriter implements RowWriter {
    private final TextBuffer out;
    private byte[][] prefixes = {};
    private JsonValueWriter[] values = {};

    NdjsonWriter(TextBuffer out) {
        this.out = out;
    }

    @Override
    public void begin(List<ResultColumn> columns) {
        prefixes = new byte[columns.size()][];
        values = new JsonValueWriter[columns.size()];
        Set<String> taken = new HashSet<>();
        for (int i = 0; i < values.length; i++) {
            ResultColumn column = columns.get(i);
            String name = column.name();
            for (int repeat = 2; !taken.add(name); repeat++) {
                name = column.name() + "_" + repeat;
            }
            TextBuffer prefix = new TextBuffer().append(i == 0 ? '{' : ',');
            JsonText.string(name, prefix);
            prefix.append(':');
            prefixes[i] = Arrays.copyOf(prefix.data(), prefix.length());
            values[i] = new JsonValueWriter(column.type());
        }
    }

    @Override
    public void row(ValueVector[] columns, int row) {
        for (int i = 0; i < values.length; i++) {
            values[i].write(columns[i], row, out.append(prefixes[i], 0, prefixes[i].length));
        }
        out.append("}\n");
    }

    @Override
    public void end(ScriptResult result, long elapsedNanos) {}

    @Override
    public void fail(SiltException failure) {
        JsonText.error(failure, out.append('{'));
        out.append("}\n");
    }
}

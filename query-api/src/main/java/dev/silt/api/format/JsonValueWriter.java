package dev.silt.api.format;

import dev.silt.engine.text.Json;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.ValueVector;

/** Writes the values of one column as JSON: numbers with their exact digits, and the rest as strings. */
public final class JsonValueWriter {
    private final ValueFormatter formatter;
    private final boolean needsEscapes;
    private final boolean isBare;

    public JsonValueWriter(DataType type) {
        formatter = new ValueFormatter(type, ValueFormatter.Style.ISO);
        needsEscapes = type.kind() == TypeKind.VARCHAR || type.kind() == TypeKind.JSON;
        isBare = type.isNumeric() || type.kind() == TypeKind.BOOLEAN;
    }

    public void write(ValueVector vector, int row, TextBuffer out) {
        if (vector.isNull(row)) {
            out.append("null");
        } else if (needsEscapes) {
            BytesVector text = (BytesVector) vector;
            Json.quote(text.data(), text.start(row), text.length(row), out);
        } else if (isBare && !(vector instanceof Float64Vector doubles && !Double.isFinite(doubles.get(row)))) {
            formatter.format(vector, row, out);
        } else {
            formatter.format(vector, row, out.append('"'));
            out.append('"');
        }
    }
}

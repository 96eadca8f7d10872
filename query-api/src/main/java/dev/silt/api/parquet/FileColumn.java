package dev.silt.api.parquet;

import dev.hardwood.metadata.RepetitionType;
import dev.hardwood.reader.ColumnReaders;
import dev.hardwood.schema.SchemaNode;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One top-level field of the file, as vectors for a table's column. */
final class FileColumn {
    private final String name;
    private final List<Leaf> leaves = new ArrayList<>();
    private final @Nullable Nested nested;
    private final BytesVector json = new BytesVector(0);
    private final TextBuffer text = new TextBuffer();

    FileColumn(SchemaNode node, boolean mayDropNanoseconds) {
        name = node.name();
        try {
            Nested root = Nested.of(node, 0, primitive -> {
                leaves.add(new Leaf(primitive, mayDropNanoseconds));
                return leaves.getLast();
            });
            boolean isFlat =
                    node instanceof SchemaNode.PrimitiveNode && node.repetitionType() != RepetitionType.REPEATED;
            nested = isFlat ? null : root;
        } catch (SiltException failure) {
            throw failure.in("column \"%s\"".formatted(name));
        }
    }

    String name() {
        return name;
    }

    DataType type() {
        return nested == null ? leaves.getFirst().type() : DataType.JSON;
    }

    /** The current batch's values in the column's type, valid until the next call. */
    ValueVector read(ColumnReaders batch, long rowsBefore, Column column) {
        for (Leaf leaf : leaves) {
            try {
                leaf.decode(batch.getColumnReader(leaf.columnIndex()));
            } catch (SiltException failure) {
                throw nested == null
                        ? placed(failure, rowsBefore + leaf.vector().size())
                        : failure.in("column \"%s\", in row %d or later".formatted(name, rowsBefore + 1));
            }
        }
        ValueVector values = nested == null ? leaves.getFirst().vector() : toJson(nested, batch, rowsBefore);
        if (!column.nullable() && values.mayHaveNulls()) {
            for (int row = 0; row < values.size(); row++) {
                if (values.isNull(row)) {
                    throw placed(
                            new SiltException(ErrorCode.NOT_NULL_VIOLATION, "it is NOT NULL, but has no value"),
                            rowsBefore + row);
                }
            }
        }
        return holdsAsItIs(column.type()) ? values : convert(values, column.type(), rowsBefore);
    }

    private ValueVector toJson(Nested root, ColumnReaders batch, long rowsBefore) {
        json.reset(0);
        for (int row = 0; row < batch.getRecordCount(); row++) {
            if (root.isNull(batch, row)) {
                json.appendNull();
                continue;
            }
            text.clear();
            root.write(batch, row, text);
            if (text.length() > Limits.RECORD_BYTES) {
                String message = "the value is longer than %d MiB".formatted(Limits.RECORD_BYTES >> 20);
                throw placed(new SiltException(ErrorCode.LIMIT_EXCEEDED, message), rowsBefore + row);
            }
            json.append(text.data(), 0, text.length());
        }
        return json;
    }

    private boolean holdsAsItIs(DataType target) {
        DataType source = type();
        return target.equals(source)
                || (target.isInteger() && source.isInteger() && target.integerDigits() >= source.integerDigits())
                || (target.kind() == TypeKind.VARBINARY && source.kind() == TypeKind.VARCHAR);
    }

    /** Goes by way of text, so that a value fits exactly or is refused, just as in CSV. */
    private ValueVector convert(ValueVector values, DataType target, long rowsBefore) {
        ValueFormatter formatter = new ValueFormatter(type(), ValueFormatter.Style.ISO);
        ValueParser parser = new ValueParser(target, ValueParser.Mode.EXACT);
        ValueVector converted = ValueVector.create(target.layout(), values.size());
        for (int row = 0; row < values.size(); row++) {
            try {
                if (values.isNull(row)) {
                    converted.appendNull();
                } else if (values instanceof BytesVector strings) {
                    // Older writers do not mark their strings as text.
                    parser.parse(strings.data(), strings.start(row), strings.length(row), converted);
                } else {
                    text.clear();
                    formatter.format(values, row, text);
                    parser.parse(text.data(), 0, text.length(), converted);
                }
            } catch (SiltException failure) {
                throw placed(failure, rowsBefore + row);
            }
        }
        return converted;
    }

    private SiltException placed(SiltException failure, long rowsBefore) {
        return failure.in("row %d, column \"%s\"".formatted(rowsBefore + 1, name));
    }
}

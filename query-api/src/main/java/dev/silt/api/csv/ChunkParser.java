package dev.silt.api.csv;

import dev.silt.api.input.Destination;
import dev.silt.api.spelling.FieldParser;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.ValueVector;
import java.util.BitSet;
import java.util.List;

/** Parses chunks from their bytes straight into the vectors of its one batch. */
final class ChunkParser extends ChunkWorker {
    private record Target(int field, Column column, FieldParser parser, ValueVector vector, boolean isText) {}

    private final ChangeBatch batch;
    private final ChangeKind kind;
    private final Target[] targets;
    private final int[] padding;

    ChunkParser(TableSchema schema, Dialect dialect, List<FieldTarget> fields, String nullText) {
        super(dialect, nullText);
        batch = new ChangeBatch(schema);
        kind = Destination.kindFor(schema);
        targets = fields.stream().map(this::target).toArray(Target[]::new);
        BitSet unnamed = new BitSet();
        unnamed.set(0, dialect.width());
        fields.forEach(field -> unnamed.clear(field.index()));
        padding = unnamed.stream().toArray();
    }

    ChangeBatch batch() {
        return batch;
    }

    @Override
    void startChunk() {
        batch.clear();
    }

    @Override
    void row() {
        for (int field : padding) {
            if (!scanner.isBlank(field) && !isNull(field, false)) {
                throw scanner.fault(ErrorCode.INVALID_VALUE, field, "the value belongs to no column of the table");
            }
        }
        for (Target target : targets) {
            try {
                if (!isNull(target.field, target.isText)) {
                    target.parser.parse(data, scanner.start(target.field), scanner.end(target.field), target.vector);
                } else if (target.column.nullable()) {
                    target.vector.appendNull();
                } else {
                    throw FieldParser.notNull(target.column);
                }
            } catch (SiltException failure) {
                throw scanner.fault(failure.code(), target.field, failure.getMessage());
            }
        }
        batch.endRow(kind);
    }

    private Target target(FieldTarget field) {
        Column column = field.column();
        TypeKind type = column.type().kind();
        return new Target(
                field.index(),
                column,
                new FieldParser(column, field.spelling()),
                batch.vector(Column.slotOf(batch.columns(), column.id())),
                type == TypeKind.VARCHAR || type == TypeKind.VARBINARY);
    }
}

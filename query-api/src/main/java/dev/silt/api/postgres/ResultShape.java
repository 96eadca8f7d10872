package dev.silt.api.postgres;

import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.spi.ResultColumn;
import java.util.ArrayList;
import java.util.List;

/** A result's columns as a client is told them. Without columns, the statement has no result. */
record ResultShape(List<Field> fields) {
    static final String CHANGED = "the types of the result have changed since the statement was prepared";

    record Field(String name, PostgresType type, int modifier) {}

    /** Scales that vary are left out, since drivers round to the scale that they were told. */
    static ResultShape of(List<ResultColumn> columns, boolean scalesVary) {
        List<Field> fields = new ArrayList<>(columns.size());
        for (ResultColumn column : columns) {
            PostgresType type = PostgresType.of(column.type());
            boolean unknown = scalesVary && type == PostgresType.NUMERIC;
            fields.add(new Field(
                    column.name(), type, unknown ? PostgresType.NO_MODIFIER : PostgresType.modifier(column.type())));
        }
        return new ResultShape(fields);
    }

    /** The client would misread rows of any other shape. */
    void requireSame(ResultShape actual) {
        if (!equals(actual)) {
            throw new ProtocolException(SqlState.FEATURE_NOT_SUPPORTED, CHANGED);
        }
    }

    void describe(Formats formats, Replies replies) {
        if (fields.isEmpty()) {
            replies.begin('n').end();
            return;
        }
        formats.requireCount(fields.size(), "columns");
        replies.begin('T').int16(fields.size());
        for (int index = 0; index < fields.size(); index++) {
            Field field = fields.get(index);
            // No table and no column number: a result does not know where its columns come from.
            replies.string(field.name()).int32(0).int16(0);
            replies.int32(field.type().oid()).int16(field.type().length()).int32(field.modifier());
            replies.int16(formats.isBinary(index) ? 1 : 0);
        }
        replies.end();
    }
}

package dev.silt.api.postgres;

import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.type.Calendar;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.spi.ResultColumn;
import java.time.ZoneId;
import java.util.List;

/** Writes the rows of one result, as text or in PostgreSQL's binary forms. */
final class RowEncoder {
    /** Binary dates and timestamps count from 2000-01-01. */
    static final long EPOCH_DAYS = Calendar.toDays(2000, 1, 1);

    private static final long EPOCH_MICROS = EPOCH_DAYS * Calendar.MICROS_PER_DAY;

    private final Replies replies;
    private final PostgresType[] types;
    private final ValueFormatter[] formatters;
    private final boolean[] binary;
    private final TextBuffer digits = new TextBuffer();

    RowEncoder(List<ResultColumn> columns, Formats formats, ZoneId zone, Replies replies) {
        formats.requireCount(columns.size(), "columns");
        this.replies = replies;
        types = new PostgresType[columns.size()];
        formatters = new ValueFormatter[types.length];
        binary = new boolean[types.length];
        for (int index = 0; index < types.length; index++) {
            DataType type = columns.get(index).type();
            types[index] = PostgresType.of(type);
            formatters[index] = new ValueFormatter(type, ValueFormatter.Style.POSTGRES, zone);
            binary[index] = formats.isBinary(index);
        }
    }

    void write(ValueVector[] columns, int row) {
        TextBuffer out = replies.begin('D').int16(types.length).buffer();
        for (int index = 0; index < types.length; index++) {
            if (columns[index].isNull(row)) {
                replies.int32(-1);
                continue;
            }
            int start = out.extend(Integer.BYTES);
            if (binary[index]) {
                writeBinary(index, columns[index], row);
            } else {
                formatters[index].format(columns[index], row, out);
            }
            replies.put(start, out.length() - start - Integer.BYTES, Integer.BYTES);
        }
        replies.end();
    }

    private void writeBinary(int column, ValueVector vector, int row) {
        PostgresType type = types[column];
        if (type == PostgresType.NUMERIC) {
            digits.clear();
            formatters[column].format(vector, row, digits);
            BinaryNumeric.write(digits, replies);
            return;
        }
        switch (vector) {
            case Int64Vector longs -> replies.integer(fromEpoch(type, longs.get(row)), type.length());
            case Float64Vector doubles
            when type == PostgresType.FLOAT4 -> replies.int32(Float.floatToIntBits((float) doubles.get(row)));
            case Float64Vector doubles -> replies.integer(Double.doubleToLongBits(doubles.get(row)), Long.BYTES);
            case Int128Vector wide
            when type == PostgresType.UUID ->
                replies.integer(wide.high(row) ^ Long.MIN_VALUE, Long.BYTES).integer(wide.low(row), Long.BYTES);
            case Int128Vector interval ->
                replies.integer(interval.low(row), Long.BYTES)
                        .int32((int) interval.high(row))
                        .int32((int) (interval.high(row) >> Integer.SIZE));
            case BytesVector bytes -> replies.buffer().append(bytes.data(), bytes.start(row), bytes.length(row));
        }
    }

    private static long fromEpoch(PostgresType type, long value) {
        return switch (type) {
            case DATE -> value - EPOCH_DAYS;
            case TIMESTAMP, TIMESTAMPTZ -> Calendar.isInfinite(value) ? value : value - EPOCH_MICROS;
            default -> value;
        };
    }
}

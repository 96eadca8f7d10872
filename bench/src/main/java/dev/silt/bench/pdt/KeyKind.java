package dev.silt.bench.pdt;

import dev.silt.engine.schema.Column;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;

/** A form of primary key. Keys are numbered, and rise with their numbers. */
enum KeyKind {
    INTEGER,
    STRING,
    COMPOUND;

    List<Column> columns() {
        return switch (this) {
            case INTEGER -> List.of(Column.of("id", DataType.BIGINT));
            case STRING -> List.of(Column.of("code", DataType.VARCHAR));
            case COMPOUND ->
                List.of(
                        Column.of("tenant", DataType.BIGINT),
                        Column.of("account", DataType.VARCHAR),
                        Column.of("line", DataType.BIGINT));
        };
    }

    void append(int number, IntFunction<ValueVector> slots) {
        switch (this) {
            case INTEGER -> ((Int64Vector) slots.apply(0)).append(number);
            case STRING -> ((BytesVector) slots.apply(0)).append(code(number));
            case COMPOUND -> {
                ((Int64Vector) slots.apply(0)).append(number >> 14);
                ((BytesVector) slots.apply(1)).append(code(number >> 4));
                ((Int64Vector) slots.apply(2)).append(number & 15);
            }
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    private static String code(int number) {
        return "account-" + (1_000_000_000 + number);
    }
}

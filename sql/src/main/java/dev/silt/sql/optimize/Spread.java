package dev.silt.sql.optimize;

import dev.silt.engine.schema.Column;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.List;

/**
 * A guess at a column's values.
 *
 * @param distinct how many values it draws from. Conditions on other columns do not lower this, so that a join sees
 *     which share of its keys they removed.
 * @param low the least value as a number, or NaN if it is unknown or no number
 */
record Spread(double distinct, double low, double high) {
    Spread {
        distinct = Math.max(1, distinct);
    }

    static Spread of(double distinct) {
        return new Spread(distinct, Double.NaN, Double.NaN);
    }

    static Spread of(Table table, Column column) {
        ValueVector bounds = table.range(column).bounds();
        boolean unique = table.schema().keyColumns().equals(List.of(column));
        return new Spread(
                unique ? table.rowCount() : Math.min(table.rowCount(), table.distinctEstimate(column)),
                number(column.type(), bounds, ValueRange.MINIMUM),
                number(column.type(), bounds, ValueRange.MAXIMUM));
    }

    /** A value's place on a line, on which only distances matter. */
    static double number(DataType type, ValueVector vector, int row) {
        if (vector.isNull(row)) {
            return Double.NaN;
        }
        return switch (vector) {
            case Int64Vector longs -> longs.get(row) / Math.pow(10, type.scale());
            case Float64Vector doubles -> doubles.get(row);
            default ->
                type.isNumeric() && Values.read(type, vector, row) instanceof Number wide
                        ? wide.doubleValue()
                        : Double.NaN;
        };
    }
}

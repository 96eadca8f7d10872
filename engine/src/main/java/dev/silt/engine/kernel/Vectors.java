package dev.silt.engine.kernel;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Prepares results, and moves values between vectors of one layout without changing their row numbers. */
public final class Vectors {
    private static final byte[] EMPTY = {};

    private Vectors() {}

    /** Resets a result, so that even a row that is never written is safe to read. */
    public static void prepare(ValueVector result, int size) {
        result.reset(size);
        if (result instanceof BytesVector bytes) {
            Arrays.fill(bytes.codes(), 0, size, bytes.strings().add(EMPTY, 0, 0));
        }
    }

    /** Makes {@code result} a constant vector of the first row of {@code source}. */
    public static void broadcast(ValueVector source, ValueVector result, int size) {
        result.fill(source, 0, size);
        if (result instanceof Int128Vector wide && wide.isNarrow() && size > 0) {
            wide.setBounds(wide.low(0), wide.low(0));
        }
    }

    public static boolean areConstant(ValueVector[] vectors) {
        for (ValueVector vector : vectors) {
            if (!vector.isConstant()) {
                return false;
            }
        }
        return true;
    }

    /** Makes NULL every row that is NULL in {@code source}. */
    public static void addNulls(ValueVector source, ValueVector result) {
        if (source.mayHaveNulls()) {
            boolean[] from = source.nulls();
            boolean[] to = result.writableNulls();
            for (int row = 0, size = result.size(); row < size; row++) {
                to[row] |= from[row];
            }
        }
    }

    /** Copies the selected rows, NULLs included, into a prepared result. */
    public static void copy(ValueVector source, Selection selection, ValueVector result) {
        int[] rows = selection.rows();
        int count = selection.count();
        if (Exact.isNarrow(source) && Exact.isNarrow(result)) {
            long[] from = Exact.lows(source);
            long[] to = Exact.lows(result);
            for (int i = 0; i < count; i++) {
                to[rows[i]] = from[rows[i]];
            }
        } else if (source instanceof BytesVector from && source.isConstant() && count > 0) {
            BytesVector to = (BytesVector) result;
            int code = to.strings().add(from.strings(), from.codes()[0]);
            for (int i = 0; i < count; i++) {
                to.codes()[rows[i]] = code;
            }
        } else {
            for (int i = 0; i < count; i++) {
                copyValue(source, rows[i], result, rows[i]);
            }
        }
        if (source.mayHaveNulls()) {
            for (int i = 0; i < count; i++) {
                result.setNull(rows[i], source.isNull(rows[i]));
            }
        }
    }

    /** Sets each selected row to the row of {@code table} that its index names. Strings are borrowed, not copied. */
    public static void lookUp(ValueVector table, int[] indexes, Selection selection, ValueVector result) {
        lookUpValues(table, indexes, selection, result);
        if (table.mayHaveNulls()) {
            // Row by row, so that a result without NULLs says so.
            int[] rows = selection.rows();
            for (int i = 0, count = selection.count(); i < count; i++) {
                result.setNull(rows[i], table.isNull(indexes[rows[i]]));
            }
        }
    }

    /** Like {@link #lookUp}, where no index names a NULL. */
    public static void lookUpValues(ValueVector table, int[] indexes, Selection selection, ValueVector result) {
        int[] rows = selection.rows();
        int count = selection.count();
        if (table instanceof BytesVector from) {
            BytesVector to = (BytesVector) result;
            to.borrow(from.strings());
            for (int i = 0; i < count; i++) {
                to.codes()[rows[i]] = from.codes()[indexes[rows[i]]];
            }
        } else if (table instanceof Int64Vector from) {
            long[] to = ((Int64Vector) result).values();
            long[] values = from.values();
            for (int i = 0; i < count; i++) {
                int row = rows[i];
                to[row] = values[indexes[row]];
            }
        } else {
            for (int i = 0; i < count; i++) {
                copyValue(table, indexes[rows[i]], result, rows[i]);
            }
        }
    }

    /** Copies one value, but not whether it is NULL. */
    public static void copyValue(ValueVector source, int from, ValueVector result, int to) {
        if (source instanceof Int64Vector longs) {
            ((Int64Vector) result).values()[to] = longs.get(from);
        } else if (source instanceof Float64Vector doubles) {
            ((Float64Vector) result).values()[to] = doubles.get(from);
        } else if (source instanceof Int128Vector wide) {
            ((Int128Vector) result).set(to, wide.high(from), wide.low(from));
        } else {
            BytesVector bytes = (BytesVector) source;
            ((BytesVector) result).set(to, bytes.data(), bytes.start(from), bytes.length(from));
        }
    }
}

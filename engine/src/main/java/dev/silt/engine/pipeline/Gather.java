package dev.silt.engine.pipeline;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Fetches values for the selected rows alone, leaving each where its row is. */
public final class Gather {
    private Gather() {}

    /** Sets each selected row {@code r} of the target to row {@code sourceRows[r]} of the source, and returns it. */
    public static ValueVector selected(ValueVector source, int[] sourceRows, Selection selection, ValueVector target) {
        int[] rows = selection.rows();
        int count = selection.count();
        target.reset(selection.size());
        switch (source) {
            case Int64Vector longs -> {
                Int64Vector output = (Int64Vector) target;
                copy(longs.values(), sourceRows, rows, count, output.values());
                output.setBounds(longs.lowerBound(), longs.upperBound());
            }
            case Float64Vector doubles ->
                copy(doubles.values(), sourceRows, rows, count, ((Float64Vector) target).values());
            case Int128Vector wide -> {
                Int128Vector output = (Int128Vector) target;
                if (wide.isNarrow()) {
                    output.setBounds(wide.lowerBound(), wide.upperBound());
                } else {
                    copy(wide.highs(), sourceRows, rows, count, output.writableHighs());
                }
                copy(wide.lows(), sourceRows, rows, count, output.lows());
            }
            case BytesVector bytes -> {
                BytesVector output = (BytesVector) target;
                if (!selection.isAll()) {
                    // Dense loops read the codes of unselected rows too.
                    Arrays.fill(output.codes(), 0, selection.size(), 0);
                }
                copy(bytes.codes(), sourceRows, rows, count, output.codes());
                output.borrow(bytes.strings());
            }
        }
        if (source.mayHaveNulls()) {
            boolean[] input = source.nulls();
            boolean[] output = target.writableNulls();
            for (int i = 0; i < count; i++) {
                output[rows[i]] = input[sourceRows[rows[i]]];
            }
        }
        return target;
    }

    private static void copy(long[] input, int[] sourceRows, int[] rows, int count, long[] output) {
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            output[row] = input[sourceRows[row]];
        }
    }

    private static void copy(double[] input, int[] sourceRows, int[] rows, int count, double[] output) {
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            output[row] = input[sourceRows[row]];
        }
    }

    private static void copy(int[] input, int[] sourceRows, int[] rows, int count, int[] output) {
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            output[row] = input[sourceRows[row]];
        }
    }
}

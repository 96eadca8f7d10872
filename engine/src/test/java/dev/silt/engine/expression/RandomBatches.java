package dev.silt.engine.expression;

import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.Optimization;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;

/** Random selections, and vectors with garbage wherever a row is NULL or not selected. */
final class RandomBatches {
    private RandomBatches() {}

    static EvaluationContext context(Random random) {
        Set<Optimization> disabled = EnumSet.noneOf(Optimization.class);
        for (Optimization optimization : Optimization.values()) {
            if (random.nextInt(4) == 0) {
                disabled.add(optimization);
            }
        }
        return EvaluationContext.defaults().withDisabled(disabled);
    }

    static Selection selection(Random random, int size) {
        double share = new double[] {1, 0.7, 0.08}[random.nextInt(3)];
        Selection selection = new Selection();
        selection.selectAll(size);
        int count = 0;
        for (int row = 0; row < size; row++) {
            if (random.nextDouble() < share) {
                selection.rowBuffer()[count++] = row;
            }
        }
        selection.rowsChanged(count);
        return selection;
    }

    static List<Integer> rows(Selection selection) {
        return Arrays.stream(selection.rows(), 0, selection.count()).boxed().toList();
    }

    static Object[] values(Random random, int size, Supplier<Object> source) {
        Object[] values = new Object[size];
        boolean nullable = random.nextBoolean();
        Arrays.setAll(values, _ -> nullable && random.nextInt(5) == 0 ? null : source.get());
        if (random.nextInt(6) == 0) {
            Arrays.fill(values, values[0]);
        }
        return values;
    }

    static ValueVector vector(Random random, DataType type, Object[] values, Selection selection) {
        ValueVector vector = Values.vectorOf(type, values);
        if (Arrays.stream(values).distinct().count() == 1) {
            vector.setConstant(true);
        } else if (vector instanceof Int64Vector longs) {
            ValueRange range = ValueRange.of(vector, 0, values.length);
            if (random.nextBoolean()) {
                longs.setBounds(((Int64Vector) range.bounds()).get(0), ((Int64Vector) range.bounds()).get(1));
            }
            for (int row = 0; row < values.length; row++) {
                if (values[row] == null || (selection.mask()[row >> 6] >>> row & 1) == 0) {
                    longs.values()[row] = random.nextBoolean() ? 0 : random.nextLong();
                }
            }
        } else if (vector instanceof BytesVector text && random.nextBoolean()) {
            List<Object> entries = Arrays.stream(values)
                    .map(value -> value == null ? "?" : value)
                    .distinct()
                    .toList();
            ByteStrings dictionary = ((BytesVector) Values.vectorOf(type, entries.toArray())).strings();
            dictionary.markDictionary();
            text.borrow(dictionary);
            for (int row = 0; row < values.length; row++) {
                text.codes()[row] = Math.max(0, values[row] == null ? 0 : entries.indexOf(values[row]));
            }
        }
        return vector;
    }
}

package dev.silt.engine.codec;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * A HyperLogLog count of the distinct values that are not NULL, with a standard error of about 5%. It is stored as its
 * 512 one-byte registers.
 */
public final class DistinctSketch {
    private static final int INDEX_BITS = 9;
    private static final int REGISTERS = 1 << INDEX_BITS;
    private static final double BIAS_CORRECTION = 0.7213 / (1 + 1.079 / REGISTERS);

    private final byte[] registers = new byte[REGISTERS];

    public static DistinctSketch read(DataInput in) throws IOException {
        DistinctSketch sketch = new DistinctSketch();
        in.readFully(sketch.registers);
        return sketch;
    }

    public void write(DataOutput out) throws IOException {
        out.write(registers);
    }

    /** Adds the rows from {@code from} up to {@code to}. */
    public void add(ValueVector values, int from, int to) {
        switch (values) {
            case Int64Vector longs -> addLongs(longs, from, to);
            case Float64Vector doubles -> addDoubles(doubles, from, to);
            case Int128Vector wide -> addWide(wide, from, to);
            case BytesVector text -> addText(text, from, to);
        }
    }

    public void merge(DistinctSketch other) {
        for (int i = 0; i < REGISTERS; i++) {
            registers[i] = (byte) Math.max(registers[i], other.registers[i]);
        }
    }

    public long estimate() {
        double sum = 0;
        int empty = 0;
        for (byte rank : registers) {
            sum += Math.scalb(1.0, -rank);
            empty += rank == 0 ? 1 : 0;
        }
        double estimate = BIAS_CORRECTION * REGISTERS * REGISTERS / sum;
        boolean few = estimate <= 2.5 * REGISTERS && empty > 0;
        return Math.round(few ? REGISTERS * Math.log((double) REGISTERS / empty) : estimate);
    }

    private void addLongs(Int64Vector values, int from, int to) {
        for (int row = from; row < to; row++) {
            if (!values.isNull(row)) {
                addHash(Words.hash(values.get(row)));
            }
        }
    }

    private void addDoubles(Float64Vector values, int from, int to) {
        for (int row = from; row < to; row++) {
            if (!values.isNull(row)) {
                // Adding zero makes the two zeros one.
                addHash(Words.hash(Words.hash(Double.doubleToLongBits(values.get(row) + 0.0))));
            }
        }
    }

    private void addWide(Int128Vector values, int from, int to) {
        for (int row = from; row < to; row++) {
            if (!values.isNull(row)) {
                addHash(Words.hash(Words.hash(values.high(row)) ^ values.low(row)));
            }
        }
    }

    private void addText(BytesVector values, int from, int to) {
        byte[] data = values.data();
        for (int row = from; row < to; row++) {
            if (!values.isNull(row)) {
                addHash(Words.hash(data, values.start(row), values.length(row)));
            }
        }
    }

    private void addHash(long hash) {
        int index = (int) (hash >>> (Long.SIZE - INDEX_BITS));
        int rank = Long.numberOfLeadingZeros(hash << INDEX_BITS) + 1;
        if (rank > registers[index]) {
            registers[index] = (byte) rank;
        }
    }
}

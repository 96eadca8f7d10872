package dev.silt.engine.merge;

import java.util.Arrays;

/** A list of numbers that grows. */
final class Ints {
    int[] values;
    int count;

    Ints(int capacity) {
        values = new int[capacity];
    }

    void add(int value) {
        if (count == values.length) {
            values = Arrays.copyOf(values, 2 * count + 8);
        }
        values[count++] = value;
    }

    void addAll(int[] source, int from, int to) {
        if (count + to - from > values.length) {
            values = Arrays.copyOf(values, Math.max(count + to - from, count + (count >> 1)));
        }
        System.arraycopy(source, from, values, count, to - from);
        count += to - from;
    }
}

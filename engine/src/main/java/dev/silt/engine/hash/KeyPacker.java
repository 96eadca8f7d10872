package dev.silt.engine.hash;

import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Layout;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Packs compound keys into as few words as the values seen so far allow, and unpacks them. Each column has three
 * fields: its value (or code, or low word), its high word and its NULL flag, of which the last two mostly need no bits.
 * A NULL's value is stored as distance 0.
 */
final class KeyPacker {
    private static final int VALUE = 0;
    private static final int HIGH = 1;
    private static final int NULL = 2;
    private static final int FIELDS = 3;
    private static final int EXACT_WIDENINGS = 2;
    /** Bounds hints wider than this say less than the values themselves. */
    private static final long USEFUL_BOUNDS = 1L << 24;

    private final List<DataType> types;
    private final boolean translatesDictionaries;
    private final @Nullable StringCodes[] strings;
    private final int[] widenings;
    private final long[] scratch = new long[Batch.CAPACITY];
    private KeyField[] fields;
    private int words = 1;
    private int bits;

    KeyPacker(List<DataType> types, boolean translatesDictionaries) {
        this.types = types;
        this.translatesDictionaries = translatesDictionaries;
        strings = new StringCodes[types.size()];
        fields = new KeyField[FIELDS * types.size()];
        widenings = new int[fields.length];
        Arrays.fill(fields, KeyField.ZERO);
    }

    int words() {
        return words;
    }

    /** How many bits all the fields take. */
    int bits() {
        return bits;
    }

    /** The value's field, if the key is one column and its word holds nothing else. */
    @Nullable
    KeyField onlyField() {
        return types.size() == 1 && fields[VALUE].bits() == bits ? fields[VALUE] : null;
    }

    /** Lets a single INT64 key be its own word, so that the words order as the values do. */
    void keepWhole() {
        fields[VALUE] = new KeyField(0, Long.SIZE, 0, 0);
        bits = Long.SIZE;
    }

    /** Writes the key of row {@code rows[i]} to {@code packed[word][i]}. False if some value does not fit its field. */
    boolean pack(ValueVector[] keys, int[] rows, int count, long[][] packed) {
        for (int word = 0; word < words; word++) {
            Arrays.fill(packed[word], 0, count, 0);
        }
        boolean dense = rows[count - 1] == count - 1;
        for (int index = 0; index < fields.length; index++) {
            ValueVector key = keys[index / FIELDS];
            KeyField field = fields[index];
            long[] target = packed[field.word()];
            long distances;
            if (index % FIELDS == VALUE && key instanceof Int64Vector longs && !key.mayHaveNulls()) {
                distances = dense
                        ? place(longs.values(), count, field, target)
                        : place(longs.values(), rows, count, field, target);
            } else if (load(key, index, rows, count, field.base())) {
                distances = place(scratch, count, field, target);
            } else {
                distances = -field.base();
                placeConstant((distances & field.mask()) << field.shift(), count, target);
            }
            if ((distances & ~field.mask()) != 0) {
                return false;
            }
        }
        return true;
    }

    private static long place(long[] values, int count, KeyField field, long[] target) {
        long base = field.base();
        int shift = field.shift();
        long distances = 0;
        for (int i = 0; i < count; i++) {
            long distance = values[i] - base;
            distances |= distance;
            target[i] |= distance << shift;
        }
        return distances;
    }

    private static long place(long[] values, int[] rows, int count, KeyField field, long[] target) {
        long base = field.base();
        int shift = field.shift();
        long distances = 0;
        for (int i = 0; i < count; i++) {
            long distance = values[rows[i]] - base;
            distances |= distance;
            target[i] |= distance << shift;
        }
        return distances;
    }

    private static void placeConstant(long placed, int count, long[] target) {
        if (placed != 0) {
            for (int i = 0; i < count; i++) {
                target[i] |= placed;
            }
        }
    }

    /** Puts a field's values into the scratch array, with {@code filler} for NULLs. False if all are simply 0. */
    private boolean load(ValueVector key, int index, int[] rows, int count, long filler) {
        int part = index % FIELDS;
        if (part == NULL) {
            for (int i = 0; key.mayHaveNulls() && i < count; i++) {
                scratch[i] = key.isNull(rows[i]) ? 1 : 0;
            }
            return key.mayHaveNulls();
        }
        if (part == VALUE) {
            loadValues(key, index / FIELDS, rows, count);
        } else if (key instanceof Int128Vector wide) {
            // Less the sign's extension, the high word of a narrow value is 0.
            for (int i = 0; i < count; i++) {
                scratch[i] = wide.high(rows[i]) - (wide.low(rows[i]) >> 63);
            }
        } else {
            return false;
        }
        if (key.mayHaveNulls()) {
            boolean[] nulls = key.nulls();
            for (int i = 0; i < count; i++) {
                scratch[i] = nulls[rows[i]] ? filler : scratch[i];
            }
        }
        return true;
    }

    private void loadValues(ValueVector key, int column, int[] rows, int count) {
        switch (key) {
            case Int64Vector longs -> gather(longs.values(), rows, count);
            case Int128Vector wide -> gather(wide.lows(), rows, count);
            case BytesVector bytes -> codesOf(column).encode(bytes, rows, count, scratch);
            case Float64Vector doubles -> {
                for (int i = 0; i < count; i++) {
                    scratch[i] = Hashes.orderedBits(doubles.get(rows[i]));
                }
            }
        }
    }

    private void gather(long[] values, int[] rows, int count) {
        for (int i = 0; i < count; i++) {
            scratch[i] = values[rows[i]];
        }
    }

    private StringCodes codesOf(int column) {
        StringCodes codes = strings[column];
        if (codes == null) {
            codes = new StringCodes(translatesDictionaries);
            strings[column] = codes;
        }
        return codes;
    }

    /** Lays the fields out anew so that these rows fit too, and returns the stored keys packed in the new way. */
    long[][] widen(ValueVector[] keys, int[] rows, int count, long[][] stored, int storedCount) {
        KeyField[] old = fields;
        fields = new KeyField[old.length];
        int[] used = new int[old.length + 1];
        words = 1;
        bits = 0;
        for (int index = 0; index < old.length; index++) {
            KeyField field = widened(old, index, keys[index / FIELDS], rows, count, stored, storedCount);
            int word = 0;
            while (used[word] + field.bits() > Long.SIZE) {
                word++;
            }
            fields[index] = field.bits() == 0 ? field.at(0, 0) : field.at(word, used[word]);
            used[word] += field.bits();
            bits += field.bits();
            words = Math.max(words, word + 1);
        }
        long[][] repacked = new long[words][stored[0].length];
        for (int index = 0; index < old.length; index++) {
            KeyField field = fields[index];
            for (int id = 0; field.bits() > 0 && id < storedCount; id++) {
                if (!isNullValue(old, index, stored, id)) {
                    long value = old[index].read(stored[old[index].word()][id]);
                    repacked[field.word()][id] |= (value - field.base()) << field.shift();
                }
            }
        }
        return repacked;
    }

    private KeyField widened(
            KeyField[] old, int index, ValueVector key, int[] rows, int count, long[][] stored, int storedCount) {
        KeyField field = old[index];
        if (!load(key, index, rows, count, 0)) {
            return field;
        }
        if (index % FIELDS == NULL) {
            boolean anyNull = Arrays.stream(scratch, 0, count).anyMatch(flag -> flag != 0);
            return anyNull ? new KeyField(0, 1, 0, 0) : field;
        }
        if (key.layout() == Layout.BYTES) {
            int lastCode = codesOf(index / FIELDS).entries().count() - 1;
            return new KeyField(0, Integer.SIZE - Integer.numberOfLeadingZeros(lastCode), 0, 0);
        }
        long least = Long.MAX_VALUE;
        long greatest = Long.MIN_VALUE;
        long distances = 0;
        for (int i = 0; i < count; i++) {
            if (!key.isNull(rows[i])) {
                least = Math.min(least, scratch[i]);
                greatest = Math.max(greatest, scratch[i]);
                distances |= scratch[i] - field.base();
            }
        }
        if ((distances & ~field.mask()) == 0) {
            return field;
        }
        if (key instanceof Int64Vector longs
                && Long.compareUnsigned(longs.upperBound() - longs.lowerBound(), USEFUL_BOUNDS) < 0) {
            least = Math.min(least, longs.lowerBound());
            greatest = Math.max(greatest, longs.upperBound());
        }
        for (int id = 0; id < storedCount; id++) {
            if (!isNullValue(old, index, stored, id)) {
                long value = field.read(stored[field.word()][id]);
                least = Math.min(least, value);
                greatest = Math.max(greatest, value);
            }
        }
        // A range that keeps growing gets room to spare, which makes the repacking rare.
        return KeyField.covering(least, greatest, widenings[index]++ < EXACT_WIDENINGS ? 0 : 1);
    }

    private static boolean isNullValue(KeyField[] layout, int index, long[][] stored, int id) {
        KeyField flag = layout[index - index % FIELDS + NULL];
        return index % FIELDS != NULL && flag.bits() > 0 && flag.read(stored[flag.word()][id]) != 0;
    }

    /** Makes the target one column of the stored keys {@code ids[0..count)}. Safe from several threads. */
    void unpack(int column, long[][] stored, int[] ids, int count, ValueVector target) {
        target.reset(count);
        KeyField field = fields[FIELDS * column];
        long[] packed = stored[field.word()];
        switch (target) {
            case Int64Vector longs -> {
                unpack(field, packed, ids, count, longs.values());
                if (field.bits() < Long.SIZE && field.base() <= Long.MAX_VALUE - field.mask()) {
                    longs.setBounds(field.base(), field.base() + field.mask());
                }
            }
            case Float64Vector doubles -> {
                for (int i = 0; i < count; i++) {
                    doubles.values()[i] = Hashes.fromOrderedBits(field.read(packed[ids[i]]));
                }
            }
            case Int128Vector wide -> {
                KeyField high = fields[FIELDS * column + HIGH];
                for (int i = 0; i < count; i++) {
                    long low = field.read(packed[ids[i]]);
                    wide.set(i, high.read(stored[high.word()][ids[i]]) + (low >> 63), low);
                }
            }
            case BytesVector bytes -> {
                bytes.borrow(codesOf(column).entries());
                for (int i = 0; i < count; i++) {
                    bytes.codes()[i] = (int) field.read(packed[ids[i]]);
                }
            }
        }
        for (int i = 0; fields[FIELDS * column + NULL].bits() > 0 && i < count; i++) {
            target.setNull(i, isNullValue(fields, FIELDS * column, stored, ids[i]));
        }
    }

    private static void unpack(KeyField field, long[] packed, int[] ids, int count, long[] values) {
        for (int i = 0; i < count; i++) {
            values[i] = field.read(packed[ids[i]]);
        }
    }

    long retainedBytes() {
        long bytes = 0;
        for (int column = 0; column < types.size(); column++) {
            StringCodes codes = strings[column];
            bytes += codes == null ? 0 : codes.retainedBytes();
        }
        return bytes;
    }
}

package dev.silt.engine.pdt;

import dev.silt.engine.hash.Hashes;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What queries have learned about a vector that only grows. All its views share this, so each value is looked at once,
 * however many commits follow it.
 */
public final class Digest {
    private static final int MAX_DICTIONARY_ENTRIES = 256;
    private static final int MAX_DICTIONARY_BYTES = 64 << 10;
    private static final int[] NONE = {};

    private @Nullable ValueRange range;
    private int rangedRows;

    /** Replaced as it grows, since a dictionary never changes. */
    private @Nullable ByteStrings dictionary;

    private int[] slots = NONE;
    private int[] codes = NONE;
    private int codedRows;
    private boolean tooManyStrings;

    /** Covers the rows of this view, and perhaps those of a later one. */
    synchronized ValueRange range(ValueVector view) {
        if (range == null || view.size() > rangedRows) {
            ValueRange added = ValueRange.of(view, rangedRows, view.size());
            range = range == null ? added : range.union(added);
            rangedRows = view.size();
        }
        return range;
    }

    /** The same values, in dictionary form if they are few distinct strings, so that operators keep their fast paths. */
    public synchronized ValueVector shareRepeats(ValueVector view) {
        if (!(view instanceof BytesVector text) || tooManyStrings) {
            return view;
        }
        if (text.size() > codedRows) {
            encode(text);
        }
        return dictionary == null ? view : text.recoded(dictionary, codes);
    }

    private void encode(BytesVector text) {
        // Working on copies leaves this digest as it was if memory runs out.
        ByteStrings distinct = dictionary == null ? new ByteStrings(0, 0) : dictionary;
        int[] table = dictionary == null ? new int[4 * MAX_DICTIONARY_ENTRIES] : slots;
        ByteStrings source = text.strings();
        for (int row = codedRows; row < text.size(); row++) {
            int entry = text.codes()[row];
            int slot = find(table, distinct, source, entry);
            if (table[slot] == 0) {
                if (distinct.count() == MAX_DICTIONARY_ENTRIES
                        || source.length(entry) > MAX_DICTIONARY_BYTES - distinct.usedBytes()) {
                    giveUp();
                    return;
                }
                if (distinct.isDictionary()) {
                    distinct = distinct.copy();
                    table = table.clone();
                }
                table[slot] = distinct.add(source, entry) + 1;
            }
            if (row == codes.length) {
                codes = Arrays.copyOf(codes, Math.max(text.size(), row + (row >> 1)));
            }
            codes[row] = table[slot] - 1;
        }
        distinct.markDictionary();
        dictionary = distinct;
        slots = table;
        codedRows = text.size();
    }

    private static int find(int[] table, ByteStrings distinct, ByteStrings source, int entry) {
        long hash = Hashes.ofBytes(source.data(), source.start(entry), source.length(entry));
        int slot = (int) (hash >>> 32) & (table.length - 1);
        while (table[slot] != 0 && distinct.compare(table[slot] - 1, source, entry) != 0) {
            slot = (slot + 1) & (table.length - 1);
        }
        return slot;
    }

    private void giveUp() {
        tooManyStrings = true;
        dictionary = null;
        slots = NONE;
        codes = NONE;
    }
}

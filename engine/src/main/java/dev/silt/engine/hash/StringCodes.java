package dev.silt.engine.hash;

import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A dictionary built on the fly, which numbers strings in the order met. A block's own dictionary is translated entry
 * by entry as rows need it, so that a row of a compressed column costs one array access.
 */
final class StringCodes {
    private static final int CACHED_BYTES = 1 << 20;

    /** So few entries cost less than the second pass over the rows that finds those in use. */
    private static final int ENTRIES_TRANSLATED_AT_ONCE = 16;

    private final boolean translatesDictionaries;
    private final ByteStrings entries = new ByteStrings(16, 256);
    private final TagIndex index = new TagIndex(16);
    private @Nullable ByteStrings translated;
    private int[] translation = {};

    StringCodes(boolean translatesDictionaries) {
        this.translatesDictionaries = translatesDictionaries;
        // Gives a NULL row a valid code even if no string ever comes.
        intern(entries.data(), 0, 0);
    }

    ByteStrings entries() {
        return entries;
    }

    /** Sets {@code codes[i]} to the code of row {@code rows[i]}. */
    void encode(BytesVector vector, int[] rows, int count, long[] codes) {
        ByteStrings source = vector.strings();
        int[] sourceCodes = vector.codes();
        index.reserve(entries.count() + count);
        if (!translatesDictionaries || !source.isDictionary()) {
            internAll(source, sourceCodes, rows, count, codes);
            return;
        }
        int[] known = translationOf(source);
        int missing = 0;
        for (int i = 0; i < count; i++) {
            int code = known[sourceCodes[rows[i]]];
            missing |= code;
            codes[i] = code;
        }
        if (missing < 0) {
            translateMissing(source, sourceCodes, rows, count, codes);
        }
    }

    private void internAll(ByteStrings source, int[] sourceCodes, int[] rows, int count, long[] codes) {
        byte[] data = source.data();
        int[] offsets = source.offsets();
        // Strings may lie far apart. Their hashing branches, so it would miss the cache for one after another.
        for (int i = 0; i < count && source.usedBytes() > CACHED_BYTES; i++) {
            int entry = sourceCodes[rows[i]];
            codes[i] = (long) data[offsets[entry]] + data[offsets[entry + 1]];
        }
        for (int i = 0; i < count; i++) {
            int entry = sourceCodes[rows[i]];
            codes[i] = Hashes.ofBytes(data, offsets[entry], offsets[entry + 1] - offsets[entry]);
        }
        index.prefetch(codes, count);
        for (int i = 0; i < count; i++) {
            int entry = sourceCodes[rows[i]];
            codes[i] = intern(codes[i], data, offsets[entry], offsets[entry + 1] - offsets[entry]);
        }
    }

    private void translateMissing(ByteStrings source, int[] sourceCodes, int[] rows, int count, long[] codes) {
        for (int i = 0; i < count; i++) {
            int entry = sourceCodes[rows[i]];
            if (translation[entry] < 0) {
                translation[entry] = intern(source.data(), source.start(entry), source.length(entry));
            }
            codes[i] = translation[entry];
        }
    }

    private int[] translationOf(ByteStrings dictionary) {
        if (dictionary != translated) {
            if (translation.length < dictionary.count()) {
                translation = new int[dictionary.count()];
            }
            Arrays.fill(translation, 0, dictionary.count(), -1);
            if (dictionary.count() <= ENTRIES_TRANSLATED_AT_ONCE) {
                index.reserve(entries.count() + dictionary.count());
                for (int entry = 0; entry < dictionary.count(); entry++) {
                    translation[entry] = intern(dictionary.data(), dictionary.start(entry), dictionary.length(entry));
                }
            }
            translated = dictionary;
        }
        return translation;
    }

    private int intern(byte[] data, int start, int length) {
        return intern(Hashes.ofBytes(data, start, length), data, start, length);
    }

    private int intern(long hash, byte[] data, int start, int length) {
        long tag = hash & TagIndex.TAG_MASK;
        long[] slots = index.slots;
        for (int slot = (int) (tag >>> index.shift); ; slot = (slot + 1) & (slots.length - 1)) {
            long entry = slots[slot];
            if (entry == 0) {
                int code = entries.add(data, start, length);
                slots[slot] = tag | (code + 1);
                return code;
            }
            if ((entry & TagIndex.TAG_MASK) == tag && holds((int) entry - 1, data, start, length)) {
                return (int) entry - 1;
            }
        }
    }

    private boolean holds(int code, byte[] data, int start, int length) {
        if (entries.length(code) != length) {
            return false;
        }
        int stored = entries.start(code);
        if (length < Long.BYTES) {
            return ((Hashes.word(entries.data(), stored) ^ Hashes.word(data, start)) & ((1L << (8 * length)) - 1)) == 0;
        }
        return Arrays.equals(entries.data(), stored, stored + length, data, start, start + length);
    }

    long retainedBytes() {
        return entries.retainedBytes() + index.retainedBytes() + 4L * translation.length;
    }
}

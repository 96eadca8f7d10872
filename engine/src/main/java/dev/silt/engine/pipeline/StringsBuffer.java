package dev.silt.engine.pipeline;

import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects strings. Of a dictionary it copies each entry once, so that what came compressed stays so. */
final class StringsBuffer implements ColumnBuffer {
    private static final int SEGMENT_BYTES = 1 << 19;
    private static final int SMALL_DICTIONARY_ENTRIES = 1 << 14;
    private static final int ROWS_PER_DICTIONARY_ENTRY = 4;
    private static final int NULL = -1;

    /** Entries are numbered across the segments. */
    private final List<ByteStrings> segments = new ArrayList<>();

    private ByteStrings open = new ByteStrings(0, 0);
    private int sealedEntries;
    private long sealedBytes;
    private int[] codes = {};
    private int size;
    private boolean hasNulls;
    private @Nullable ByteStrings translated;
    private int[] translation = {};

    StringsBuffer() {
        segments.add(open);
    }

    @Override
    public void add(ValueVector values, Selection selection) {
        BytesVector text = (BytesVector) values;
        int[] rows = selection.rows();
        int count = selection.count();
        makeRoom(count);
        ByteStrings source = text.strings();
        int[] sourceCodes = text.codes();
        if (source.isDictionary()) {
            int[] known = translationOf(source);
            for (int i = 0; i < count; i++) {
                int entry = sourceCodes[rows[i]];
                if (known[entry] < 0) {
                    known[entry] = sealedEntries + open.add(source, entry);
                }
                codes[size + i] = known[entry];
            }
        } else {
            for (int i = 0; i < count; i++) {
                codes[size + i] = sealedEntries + open.add(source, sourceCodes[rows[i]]);
            }
        }
        for (int i = 0; text.mayHaveNulls() && i < count; i++) {
            codes[size + i] = text.isNull(rows[i]) ? NULL : codes[size + i];
        }
        hasNulls |= text.mayHaveNulls();
        size += count;
    }

    private void makeRoom(int rows) {
        if (size + rows > codes.length) {
            codes = Arrays.copyOf(codes, Math.max(size + rows, 2 * size));
        }
        if (open.usedBytes() > SEGMENT_BYTES) {
            sealedEntries += open.count();
            sealedBytes += open.retainedBytes();
            open = new ByteStrings(open.count() + open.count() / 4, SEGMENT_BYTES + SEGMENT_BYTES / 4);
            segments.add(open);
        }
    }

    private int[] translationOf(ByteStrings dictionary) {
        if (dictionary != translated) {
            if (translation.length < dictionary.count()) {
                translation = new int[dictionary.count()];
            }
            Arrays.fill(translation, 0, dictionary.count(), -1);
            translated = dictionary;
        }
        return translation;
    }

    /** All the values end to end. */
    static ValueVector join(List<StringsBuffer> buffers, int count, boolean withNullRow) {
        BytesVector column = new BytesVector(0);
        column.reset(withNullRow ? count + 1 : count);
        ByteStrings entries = column.strings();
        List<ByteStrings> segments =
                buffers.stream().flatMap(buffer -> buffer.segments.stream()).toList();
        entries.reserve(
                1 + segments.stream().mapToInt(ByteStrings::count).sum(),
                segments.stream().mapToLong(ByteStrings::usedBytes).sum());
        // NULL rows have code 0.
        entries.add(entries.data(), 0, 0);
        int row = 0;
        for (StringsBuffer buffer : buffers) {
            buffer.copyCodes(entries.count(), column, row);
            buffer.segments.forEach(segment -> copyEntries(segment, entries));
            row += buffer.size;
        }
        if (withNullRow) {
            column.setNull(count, true);
        }
        if (entries.count() <= Math.max(SMALL_DICTIONARY_ENTRIES, count / ROWS_PER_DICTIONARY_ENTRY)) {
            entries.markDictionary();
        }
        return column;
    }

    private void copyCodes(int firstEntry, BytesVector target, int firstRow) {
        int[] targetCodes = target.codes();
        for (int row = 0; row < size; row++) {
            targetCodes[firstRow + row] = (codes[row] + firstEntry) & ~(codes[row] >> 31);
        }
        for (int row = 0; hasNulls && row < size; row++) {
            target.setNull(firstRow + row, codes[row] == NULL);
        }
    }

    private static void copyEntries(ByteStrings source, ByteStrings target) {
        int firstByte = target.usedBytes();
        int firstEntry = target.count();
        System.arraycopy(source.data(), 0, target.data(), firstByte, source.usedBytes());
        int[] sourceOffsets = source.offsets();
        int[] targetOffsets = target.offsets();
        for (int entry = 1; entry <= source.count(); entry++) {
            targetOffsets[firstEntry + entry] = firstByte + sourceOffsets[entry];
        }
        target.advance(source.count());
    }

    @Override
    public long retainedBytes() {
        return sealedBytes + open.retainedBytes() + 4L * (codes.length + translation.length);
    }
}

package dev.silt.engine.merge;

import dev.silt.engine.schema.Column;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One column of a row group's inserted rows, read with the same hints as a stored block gives. */
public final class InsertedColumn {
    private final Inserts inserts;
    private final Column column;
    private final @Nullable ValueVector[] sources;
    /** Entries that all sources' codes can name, after a shift for each, if that takes no copy of many strings. */
    private final @Nullable ByteStrings sharedStrings;

    private final int[] codeShifts;
    // Made on demand. A race computes an immutable value twice.
    private @Nullable ValueRange range;

    InsertedColumn(Inserts inserts, Column column) {
        this.inserts = inserts;
        this.column = column;
        sources = new ValueVector[inserts.sources.size()];
        Arrays.setAll(sources, source -> inserts.sources.get(source).values(column));
        codeShifts = new int[sources.length];
        sharedStrings = shareStrings(sources, codeShifts);
    }

    /** Covers the values. It may be wider than they are. */
    public ValueRange range() {
        ValueRange known = range;
        if (known == null) {
            known = ValueRange.of(column.backfill(), 0, 0);
            for (Inserts.Source source : inserts.sources) {
                ValueRange own = source.range(column);
                known = known.union(own == null ? ValueRange.of(column.backfill(), 0, 1) : own);
            }
            range = known;
        }
        return known;
    }

    /** See {@link Prefetch}. */
    public long prefetch() {
        // Higher layers have few of the rows.
        return sources.length == 0 || sources[0] == null ? 0 : Prefetch.of(sources[0], inserts.positions.count());
    }

    /** Makes {@code target} the inserts from {@code from} up to {@code to}. */
    public void read(int from, int to, ValueVector target) {
        if (sharedStrings != null) {
            readCodes(from, to, (BytesVector) target, sharedStrings);
            return;
        }
        target.reset(0);
        append(from, to, target);
        if (target instanceof Int64Vector longs) {
            longs.findBounds();
        }
    }

    void append(int from, int to, ValueVector target) {
        for (int run = inserts.runOf(from), start = from; start < to; run++) {
            int end = Math.min(to, inserts.runEnds.values[run]);
            ValueVector source = sources[inserts.runSources.values[run]];
            if (source != null) {
                target.appendRows(source, inserts.rows, start, end);
            } else {
                for (int i = start; i < end; i++) {
                    target.appendFrom(column.backfill(), 0);
                }
            }
            start = end;
        }
    }

    private void readCodes(int from, int to, BytesVector target, ByteStrings strings) {
        target.reset(to - from);
        target.borrow(strings);
        int[] output = target.codes();
        int[] rows = inserts.rows;
        for (int run = inserts.runOf(from), start = from; start < to; run++) {
            int end = Math.min(to, inserts.runEnds.values[run]);
            int number = inserts.runSources.values[run];
            BytesVector source = (BytesVector) Objects.requireNonNull(sources[number]);
            int[] input = source.codes();
            int shift = codeShifts[number];
            for (int i = start; i < end; i++) {
                output[i - from] = input[rows[i]] + shift;
            }
            for (int i = start; i < end && source.mayHaveNulls(); i++) {
                target.setNull(i - from, source.isNull(rows[i]));
            }
            start = end;
        }
    }

    private static @Nullable ByteStrings shareStrings(@Nullable ValueVector[] sources, int[] codeShifts) {
        if (sources.length == 1 && sources[0] instanceof BytesVector only) {
            return only.strings();
        }
        ByteStrings joined = null;
        for (int number = 0; number < sources.length; number++) {
            if (!(sources[number] instanceof BytesVector text)
                    || !text.strings().isDictionary()) {
                return null;
            }
            joined = joined == null ? new ByteStrings(0, 0) : joined;
            codeShifts[number] = joined.count();
            for (int entry = 0; entry < text.strings().count(); entry++) {
                joined.add(text.strings(), entry);
            }
        }
        if (joined != null) {
            joined.markDictionary();
        }
        return joined;
    }
}

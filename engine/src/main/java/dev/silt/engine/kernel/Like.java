package dev.silt.engine.kernel;

import dev.silt.engine.simd.ByteSearch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** LIKE and ILIKE. */
public final class Like extends Condition {
    private final boolean ignoreCase;
    private final boolean simd;
    private byte[] patternText = {};
    private LikePattern pattern;

    public Like(boolean ignoreCase, EvaluationContext context) {
        this.ignoreCase = ignoreCase;
        simd = context.usesSimd();
        pattern = new LikePattern(patternText, ignoreCase, simd);
    }

    @Override
    public void narrow(ValueVector[] arguments, Selection selection) {
        if (selection.isEmpty()) {
            return;
        }
        BytesVector values = (BytesVector) arguments[0];
        BytesVector patterns = (BytesVector) arguments[1];
        int[] rows = selection.rows();
        usePattern(patterns, rows[0]);
        ByteSearch required = pattern.requiredRun();
        if (patterns.isConstant() && required != null && lieClose(values.codes(), rows, selection.count())) {
            narrowBySearch(values, required, selection);
            return;
        }
        int[] kept = selection.rowBuffer();
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            if (!patterns.isConstant()) {
                usePattern(patterns, row);
            }
            int start = values.start(row);
            kept[count] = row;
            count += pattern.matches(values.data(), start, start + values.length(row)) ? 1 : 0;
        }
        selection.rowsChanged(count);
    }

    /** Searches the bytes of all the rows as one run, and tests only the rows in which a hit falls. */
    private void narrowBySearch(BytesVector values, ByteSearch required, Selection selection) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int selected = selection.count();
        byte[] data = values.data();
        int[] codes = values.codes();
        int[] offsets = values.strings().offsets();
        int limit = offsets[codes[rows[selected - 1]] + 1];
        int hit = -1;
        int count = 0;
        for (int i = 0; i < selected; i++) {
            int row = rows[i];
            int start = offsets[codes[row]];
            int end = offsets[codes[row] + 1];
            if (hit < start) {
                hit = required.indexIn(data, start, limit);
                if (hit < 0) {
                    break;
                }
            }
            if (hit < end && pattern.matches(data, start, end)) {
                kept[count++] = row;
            }
        }
        selection.rowsChanged(count);
    }

    private static boolean lieClose(int[] codes, int[] rows, int count) {
        int falls = 0;
        for (int i = 1; i < count; i++) {
            falls |= codes[rows[i]] - codes[rows[i - 1]];
        }
        return falls >= 0 && codes[rows[count - 1]] - codes[rows[0]] < 4 * count;
    }

    private void usePattern(BytesVector patterns, int row) {
        int start = patterns.start(row);
        if (!Arrays.equals(patternText, 0, patternText.length, patterns.data(), start, start + patterns.length(row))) {
            byte[] text = patterns.getBytes(row);
            pattern = new LikePattern(text, ignoreCase, simd);
            patternText = text;
        }
    }
}

package dev.silt.engine.kernel;

import dev.silt.engine.simd.ByteSearch;
import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** LIKE and ILIKE. */
public final class Like extends Condition {
    private final boolean ignoreCase;
    private final boolean simd;
    private final Effort effort;
    private byte[] patternText = {};
    private byte[] matching = {};
    private LikePattern pattern;

    public Like(boolean ignoreCase, EvaluationContext context) {
        this.ignoreCase = ignoreCase;
        effort = new Effort(context.budget());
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
        if (patterns.isConstant() && required != null && values.strings().count() < 4 * selection.count()) {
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
            count += pattern.matches(values.data(), start, start + values.length(row), effort) ? 1 : 0;
        }
        selection.rowsChanged(count);
    }

    /** Searches the bytes of all entries as one run, and tests only the entries in which a hit falls. */
    private void narrowBySearch(BytesVector values, ByteSearch required, Selection selection) {
        ByteStrings strings = values.strings();
        byte[] data = strings.data();
        int[] offsets = strings.offsets();
        if (matching.length < strings.count()) {
            matching = new byte[2 * strings.count()];
        }
        Arrays.fill(matching, 0, strings.count(), (byte) 0);
        int entry = 0;
        for (int hit = required.indexIn(data, offsets[0], strings.usedBytes());
                hit >= 0;
                hit = required.indexIn(data, offsets[++entry], strings.usedBytes())) {
            while (offsets[entry + 1] <= hit) {
                entry++;
            }
            matching[entry] = pattern.matches(data, offsets[entry], offsets[entry + 1], effort) ? (byte) 1 : 0;
        }
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int[] codes = values.codes();
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += matching[codes[row]];
        }
        selection.rowsChanged(count);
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

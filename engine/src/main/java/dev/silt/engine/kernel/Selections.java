package dev.silt.engine.kernel;

import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;

/** Set operations on selections of the same size. */
public final class Selections {
    private Selections() {}

    /** Whether a loop over all rows beats one that follows the list of selected rows. */
    public static boolean isDense(Selection selection) {
        return selection.count() * 6 >= selection.size();
    }

    public static void subtract(Selection selection, Selection removed) {
        if (removed.isEmpty()) {
            return;
        }
        long[] mask = selection.mask();
        long[] other = removed.mask();
        for (int word = 0, words = selection.wordCount(); word < words; word++) {
            mask[word] &= ~other[word];
        }
        selection.maskChanged();
    }

    public static void clear(Selection selection) {
        selection.selectNone(selection.size());
    }

    public static void dropNulls(Selection selection, ValueVector vector) {
        if (vector.mayHaveNulls()) {
            keepFlagged(selection, vector.nulls(), false);
        }
    }

    public static void keepNulls(Selection selection, ValueVector vector) {
        if (vector.mayHaveNulls()) {
            keepFlagged(selection, vector.nulls(), true);
        } else {
            clear(selection);
        }
    }

    /** Keeps the rows at which a boolean vector has the given value. */
    public static void keepBooleans(Selection selection, Int64Vector booleans, boolean wanted) {
        dropNulls(selection, booleans);
        long[] values = booleans.values();
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int flip = wanted ? 0 : 1;
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += (int) values[row] ^ flip;
        }
        selection.rowsChanged(count);
    }

    /** Sets the selected rows to true and all others to false. */
    public static void toBooleans(Selection selection, Int64Vector result) {
        long[] values = result.values();
        Arrays.fill(values, 0, selection.size(), 0);
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            values[rows[i]] = 1;
        }
        result.setBounds(0, 1);
    }

    private static void keepFlagged(Selection selection, boolean[] flags, boolean wanted) {
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += flags[row] == wanted ? 1 : 0;
        }
        selection.rowsChanged(count);
    }
}

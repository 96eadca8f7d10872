package dev.silt.engine.expression;

import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;

/** A predicate over one text column, looked up by dictionary code when that pays. */
final class DictionaryPredicate implements RowPredicate, DictionaryMemo.Builder {
    private final int column;
    private final RowPredicate direct;
    private final DictionaryMemo memo;
    private byte[] passes = {};

    DictionaryPredicate(int column, RowPredicate direct) {
        this.column = column;
        this.direct = direct;
        memo = new DictionaryMemo(this);
    }

    @Override
    public void narrow(ColumnSource source, Selection selection) {
        BytesVector input = (BytesVector) source.column(column);
        if (!memo.covers(input, selection)) {
            direct.narrow(source, selection);
            return;
        }
        int[] entries = memo.entriesOf(input, selection);
        byte[] table = passes;
        int[] rows = selection.rows();
        int[] kept = selection.rowBuffer();
        int count = 0;
        for (int i = 0, selected = selection.count(); i < selected; i++) {
            int row = rows[i];
            kept[count] = row;
            count += table[entries[row]];
        }
        selection.rowsChanged(count);
    }

    @Override
    public void begin(int entries) {
        passes = new byte[entries];
    }

    @Override
    public void add(ColumnSource entries, Selection selection, int firstEntry) {
        direct.narrow(entries, selection);
        int[] rows = selection.rows();
        for (int i = 0; i < selection.count(); i++) {
            passes[firstEntry + rows[i]] = 1;
        }
    }
}

package dev.silt.engine.join;

import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.vector.Selection;

/**
 * A join table for dense keys, addressed by a key's rank in a bitmap. Nothing is hashed or compared, and a probe side
 * that is clustered on the key walks through it in order, as a merge would.
 */
final class DirectTable implements JoinTable {
    private final KeyBitmap bitmap;
    private final int[] firstOfRank;
    private final int[] nextRows;

    DirectTable(KeySet keys, MemoryAccount memory) {
        bitmap = new KeyBitmap(keys, memory);
        boolean unique = bitmap.distinct() == keys.present();
        memory.add(4L * bitmap.distinct() + (unique ? 0 : 4L * keys.rows()));
        firstOfRank = new int[bitmap.distinct()];
        nextRows = new int[unique ? 0 : keys.rows()];
        long[] words = keys.words();
        for (int row = keys.rows() - 1; row >= 0; row--) {
            if (keys.has(row)) {
                int rank = bitmap.rank(words[row] - bitmap.least);
                if (!unique) {
                    nextRows[row] = firstOfRank[rank];
                }
                firstOfRank[rank] = row;
            }
        }
    }

    KeyBitmap bitmap() {
        return bitmap;
    }

    @Override
    public void narrow(long[] words, Selection selection, int[] scratch) {
        bitmap.narrow(words, selection);
    }

    @Override
    public void find(long[] words, Selection selection, int[] firsts) {
        if (bitmap.isFull() && findAll(words, selection, firsts)) {
            return;
        }
        bitmap.narrow(words, selection);
        int[] rows = selection.rows();
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            firsts[row] = firstOfRank[bitmap.rank(words[row] - bitmap.least)];
        }
    }

    /** Without gaps, a key's rank is its distance from the least. False if some word is out of range. */
    private boolean findAll(long[] words, Selection selection, int[] firsts) {
        int[] rows = selection.rows();
        long least = bitmap.least;
        for (int i = 0, count = selection.count(); i < count; i++) {
            int row = rows[i];
            long position = words[row] - least;
            if (Long.compareUnsigned(position, firstOfRank.length) >= 0) {
                return false;
            }
            firsts[row] = firstOfRank[(int) position];
        }
        return true;
    }

    @Override
    public boolean isUnique() {
        return nextRows.length == 0;
    }

    @Override
    public int next(int row) {
        return nextRows.length == 0 ? END : nextRows[row];
    }
}

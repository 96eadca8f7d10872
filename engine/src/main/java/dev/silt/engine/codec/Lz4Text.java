package dev.silt.engine.codec;

import dev.silt.engine.vector.ByteStrings;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4SafeDecompressor;

/**
 * Strings with long repeats, such as documents, in pages of {@value #PAGE_ROWS} rows that are compressed apart.
 *
 * <pre>
 * {@link DeltaLongs}             where each row starts in the plain text, and then its length
 * (number length; bytes)[]       an LZ4 block per page
 * </pre>
 */
final class Lz4Text implements BlockValues {
    static final int PAGE_ROWS = 256;

    private static final LZ4SafeDecompressor DECOMPRESSOR =
            LZ4Factory.fastestInstance().safeDecompressor();
    private static final int MAX_RATIO = 255;

    private final byte[] bytes;
    private final int rowCount;
    private final DeltaLongs offsets;
    private final int[] pageStarts;
    private final int[] pageLengths;

    Lz4Text(ByteReader in, int rowCount) {
        this.rowCount = rowCount;
        bytes = in.bytes();
        offsets = new DeltaLongs(in, rowCount + 1);
        offsets.requireOffsets(rowCount + 1, Math.min(Integer.MAX_VALUE, (long) in.remaining() * MAX_RATIO));
        pageStarts = new int[Math.ceilDiv(rowCount, PAGE_ROWS)];
        pageLengths = new int[pageStarts.length];
        for (int page = 0; page < pageStarts.length; page++) {
            pageLengths[page] = in.readCount(1, in.remaining());
            pageStarts[page] = in.skip(pageLengths[page]);
        }
    }

    @Override
    public Codec codec() {
        return Codec.LZ4;
    }

    @Override
    public boolean decode(int from, Selection rows, ValueVector out) {
        BytesVector vector = (BytesVector) out;
        ByteStrings strings = vector.strings();
        int size = rows.size();
        long[] bounds = Scratch.get().longs;
        offsets.decode(from, size + 1, bounds);
        strings.reserve(size, 0);
        int[] ends = strings.offsets();
        for (int first = 0; first < size; first += PAGE_ROWS) {
            int end = Math.min(size, first + PAGE_ROWS);
            int position = ends[first];
            if (!selectsAny(rows, first, end)) {
                Arrays.fill(ends, first + 1, end + 1, position);
                continue;
            }
            int page = (from + first) / PAGE_ROWS;
            strings.reserve(size, (long) position + plainLength(page));
            decompress(page, strings.data(), position);
            for (int row = first + 1; row <= end; row++) {
                ends[row] = position + (int) (bounds[row] - bounds[first]);
            }
        }
        FlatText.takeEntries(vector);
        return false;
    }

    @Override
    public void appendRows(int[] rows, int from, int to, int base, ValueVector out) {
        OpenPage page = new OpenPage();
        for (int i = from; i < to; i++) {
            int row = rows[i] - base;
            int start = page.seek(row);
            ((BytesVector) out).append(page.text, start, (int) offsets.delta(row + 1));
        }
    }

    /** Slow, which is why a block that will be searched never gets this codec. */
    @Override
    public int search(int from, int to, ValueVector key, int keyRow, boolean upper) {
        byte[] wanted = ((BytesVector) key).getBytes(keyRow);
        OpenPage page = new OpenPage();
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            int start = page.seek(middle);
            int end = start + (int) offsets.delta(middle + 1);
            if (Arrays.compareUnsigned(page.text, start, end, wanted, 0, wanted.length) < (upper ? 1 : 0)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    @Override
    public long extraBytes() {
        return 2L * Integer.BYTES * pageStarts.length;
    }

    private static boolean selectsAny(Selection rows, int from, int to) {
        long[] mask = rows.mask();
        long any = 0;
        for (int row = from; row < to; row += Long.SIZE) {
            any |= mask[row / Long.SIZE];
        }
        return any != 0;
    }

    private int plainLength(int page) {
        return (int) (offsets.get(Math.min(rowCount, (page + 1) * PAGE_ROWS)) - offsets.get(page * PAGE_ROWS));
    }

    private void decompress(int page, byte[] target, int position) {
        int length = plainLength(page);
        try {
            int written = length == 0
                    ? 0
                    : DECOMPRESSOR.decompress(bytes, pageStarts[page], pageLengths[page], target, position, length);
            ByteReader.require(written == length, "an LZ4 page is too short");
        } catch (LZ4Exception e) {
            throw ByteReader.corrupt("an LZ4 page is malformed: " + e.getMessage());
        }
    }

    /** The page that was last decompressed for single rows. */
    private final class OpenPage {
        private byte[] text = {};
        private int number = -1;

        /** Returns where a row starts in {@link #text}. */
        int seek(int row) {
            if (row / PAGE_ROWS != number) {
                number = row / PAGE_ROWS;
                if (text.length < plainLength(number)) {
                    text = new byte[plainLength(number)];
                }
                decompress(number, text, 0);
            }
            return (int) (offsets.get(row) - offsets.get(number * PAGE_ROWS));
        }
    }
}

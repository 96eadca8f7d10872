package dev.silt.trino.read;

import static io.trino.spi.StandardErrorCode.NUMERIC_VALUE_OUT_OF_RANGE;
import static io.trino.spi.type.BooleanType.BOOLEAN;
import static io.trino.spi.type.TimeZoneKey.UTC_KEY;
import static io.trino.spi.type.Timestamps.MICROSECONDS_PER_DAY;
import static io.trino.spi.type.Timestamps.MICROSECONDS_PER_MILLISECOND;
import static io.trino.spi.type.Timestamps.PICOSECONDS_PER_MICROSECOND;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.silt.trino.table.SiltColumn;
import io.airlift.slice.Slices;
import io.trino.spi.TrinoException;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.Fixed12Block;
import io.trino.spi.block.Int128ArrayBlock;
import io.trino.spi.block.IntArrayBlock;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ShortArrayBlock;
import io.trino.spi.block.VariableWidthBlock;
import io.trino.spi.type.BooleanType;
import io.trino.spi.type.DateTimeEncoding;
import io.trino.spi.type.DateType;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.IntegerType;
import io.trino.spi.type.RealType;
import io.trino.spi.type.SmallintType;
import io.trino.spi.type.TimeType;
import io.trino.spi.type.TimestampWithTimeZoneType;
import io.trino.spi.type.UuidType;
import io.trino.spi.type.VarbinaryType;
import io.trino.spi.type.VarcharType;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Optional;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.RecordBatch;

/** Copies the buffers of one record batch into Trino's blocks, column after column. Their layouts mostly agree. */
final class ArrowBatch {
    /** Trino keeps 52 bits of milliseconds beside a zone. Its two extremes stand for Silt's infinities. */
    private static final long GREATEST_MILLIS = (1L << 51) - 1;

    private final RecordBatch batch;
    private final ByteBuffer body;
    private final int rows;
    private int nextNode;
    private int nextBuffer;

    ArrowBatch(RecordBatch batch, ByteBuffer body) {
        this.batch = batch;
        this.body = body;
        rows = Math.toIntExact(batch.length());
    }

    Block nextColumn(SiltColumn column) {
        ByteBuffer bitmap = nextBuffer();
        Optional<long[]> validity =
                batch.nodes(nextNode++).nullCount() == 0 ? Optional.empty() : Optional.of(words(bitmap));
        ByteBuffer values = nextBuffer();
        return switch (column.type()) {
            case BooleanType _ -> booleans(validity, words(values));
            case SmallintType _ -> {
                short[] shorts = new short[rows];
                values.asShortBuffer().get(shorts);
                yield new ShortArrayBlock(rows, validity, shorts);
            }
            case IntegerType _, DateType _, RealType _ -> new IntArrayBlock(rows, validity, ints(values, rows));
            case DecimalType decimal ->
                decimal.isShort() ? shortDecimals(validity, values) : longDecimals(validity, values);
            case UuidType _ -> new Int128ArrayBlock(rows, validity, longs(values, 2 * rows));
            case VarcharType _, VarbinaryType _ -> {
                int[] offsets = ints(values, rows + 1);
                byte[] bytes = new byte[offsets[rows]];
                nextBuffer().get(bytes);
                yield new VariableWidthBlock(rows, Slices.wrappedBuffer(bytes), offsets, validity);
            }
            case TimeType _ -> times(column, validity, longs(values, rows));
            case TimestampWithTimeZoneType _ -> instants(column, validity, longs(values, rows));
            default -> new LongArrayBlock(rows, validity, longs(values, rows));
        };
    }

    private ByteBuffer nextBuffer() {
        Buffer place = batch.buffers(nextBuffer++);
        return body.slice(Math.toIntExact(place.offset()), Math.toIntExact(place.length()))
                .order(LITTLE_ENDIAN);
    }

    private long[] words(ByteBuffer bits) {
        int count = Math.ceilDiv(rows, Long.SIZE);
        ByteBuffer padded = ByteBuffer.allocate(count * Long.BYTES).order(LITTLE_ENDIAN);
        return longs(padded.put(0, bits, 0, Math.ceilDiv(rows, Byte.SIZE)), count);
    }

    private Block booleans(Optional<long[]> validity, long[] values) {
        BlockBuilder block = BOOLEAN.createFixedSizeBlockBuilder(rows);
        for (int row = 0; row < rows; row++) {
            if (validity.isPresent() && !isSet(validity.get(), row)) {
                block.appendNull();
            } else {
                BOOLEAN.writeBoolean(block, isSet(values, row));
            }
        }
        return block.build();
    }

    private Block shortDecimals(Optional<long[]> validity, ByteBuffer values) {
        LongBuffer halves = values.asLongBuffer();
        long[] lows = new long[rows];
        for (int row = 0; row < rows; row++) {
            lows[row] = halves.get(2 * row);
        }
        return new LongArrayBlock(rows, validity, lows);
    }

    /** Arrow puts the low half first, and Trino the high one. */
    private Block longDecimals(Optional<long[]> validity, ByteBuffer values) {
        LongBuffer halves = values.asLongBuffer();
        long[] swapped = new long[2 * rows];
        for (int index = 0; index < swapped.length; index++) {
            swapped[index] = halves.get(index ^ 1);
        }
        return new Int128ArrayBlock(rows, validity, swapped);
    }

    private Block times(SiltColumn column, Optional<long[]> validity, long[] values) {
        for (int row = 0; row < rows; row++) {
            if (values[row] >= MICROSECONDS_PER_DAY) {
                throw beyondTrino(column, "the time 24:00");
            }
            values[row] *= PICOSECONDS_PER_MICROSECOND;
        }
        return new LongArrayBlock(rows, validity, values);
    }

    private Block instants(SiltColumn column, Optional<long[]> validity, long[] micros) {
        int[] packed = new int[3 * rows];
        for (int row = 0; row < rows; row++) {
            long millis = Math.floorDiv(micros[row], MICROSECONDS_PER_MILLISECOND);
            int picos = Math.floorMod(micros[row], MICROSECONDS_PER_MILLISECOND) * PICOSECONDS_PER_MICROSECOND;
            if (micros[row] == Long.MAX_VALUE || micros[row] == Long.MIN_VALUE) {
                millis = Long.signum(millis) * GREATEST_MILLIS;
                picos = 0;
            } else if (Math.abs(millis) >= GREATEST_MILLIS) {
                throw beyondTrino(column, "an instant more than 71,000 years away");
            }
            Fixed12Block.encodeFixed12(DateTimeEncoding.packDateTimeWithZone(millis, UTC_KEY), picos, packed, row);
        }
        return new Fixed12Block(rows, validity, packed);
    }

    private static boolean isSet(long[] words, int bit) {
        return (words[bit / Long.SIZE] >>> (bit % Long.SIZE) & 1) != 0;
    }

    private static int[] ints(ByteBuffer values, int count) {
        int[] ints = new int[count];
        values.asIntBuffer().get(ints);
        return ints;
    }

    private static long[] longs(ByteBuffer values, int count) {
        long[] longs = new long[count];
        values.asLongBuffer().get(longs);
        return longs;
    }

    private static TrinoException beyondTrino(SiltColumn column, String value) {
        return new TrinoException(
                NUMERIC_VALUE_OUT_OF_RANGE,
                "column \"%s\" holds %s, which Trino's %s cannot".formatted(column, value, column.type()));
    }
}

package dev.silt.engine.kernel;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ZoneClock;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.Interval;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The arguments and the result of one row of a {@link RowFunction}. Arguments are numbered from 0. */
public final class Row {
    public static final int MAX_VALUE_BYTES = 64 << 20;
    public static final int MAX_VECTOR_BYTES = 256 << 20;

    /** What the results of one vector may take without asking the budget. */
    private static final int FREE_BYTES = 2048;

    /** A value is built in a buffer, and copied to a vector that grows by copying. */
    private static final int COPIES = 3;

    private final DataType[] types;
    private final DataType resultType;
    private final long least;
    private final long greatest;
    private final EvaluationContext context;
    private final ZoneClock clock;
    private final Effort effort;
    private final TextBuffer buffer = new TextBuffer();
    private final byte[][] parsedTexts;
    private final @Nullable Object[] parsedValues;
    // Whether a constant argument has been parsed for the present vector.
    private final boolean[] settled;
    private final long[][] longs;
    private ValueVector[] arguments = {};
    private ValueVector result = new Int64Vector(0);
    private long grantedBytes = FREE_BYTES;
    int index;

    Row(List<DataType> types, DataType resultType, EvaluationContext context) {
        this.types = types.toArray(DataType[]::new);
        this.resultType = resultType;
        least = Exact.minimum(resultType);
        greatest = Exact.maximum(resultType);
        this.context = context;
        clock = new ZoneClock(context.zone());
        effort = new Effort(context.budget());
        parsedTexts = new byte[types.size()][0];
        parsedValues = new Object[types.size()];
        settled = new boolean[types.size()];
        longs = new long[types.size()][0];
    }

    void open(ValueVector[] newArguments, ValueVector newResult) {
        arguments = newArguments;
        result = newResult;
        Arrays.fill(settled, false);
        for (int i = 0; i < longs.length; i++) {
            if (arguments[i] instanceof Int64Vector || arguments[i] instanceof Int128Vector) {
                longs[i] = Exact.lows(arguments[i]);
            }
        }
    }

    public int argumentCount() {
        return types.length;
    }

    public DataType type(int argument) {
        return types[argument];
    }

    public DataType resultType() {
        return resultType;
    }

    public EvaluationContext context() {
        return context;
    }

    public Effort effort() {
        return effort;
    }

    /** The session's time zone. */
    public ZoneClock clock() {
        return clock;
    }

    public boolean isNull(int argument) {
        return arguments[argument].isNull(index);
    }

    /** A 64-bit value, or the low word of a wider one. */
    public long getLong(int argument) {
        return longs[argument][index];
    }

    public long getHigh(int argument) {
        return Exact.high(arguments[argument], index);
    }

    /** Whether {@link #getLong} is the whole of an integer or of an unscaled decimal. */
    public boolean fitsLong(int argument) {
        return getHigh(argument) == getLong(argument) >> 63;
    }

    public double getDouble(int argument) {
        return ((Float64Vector) arguments[argument]).get(index);
    }

    public BigDecimal getDecimal(int argument) {
        return Exact.read(arguments[argument], index, types[argument].scale());
    }

    public Interval getInterval(int argument) {
        return Interval.fromWords(getHigh(argument), getLong(argument));
    }

    public byte[] data(int argument) {
        return ((BytesVector) arguments[argument]).data();
    }

    public int start(int argument) {
        return ((BytesVector) arguments[argument]).start(index);
    }

    public int length(int argument) {
        return ((BytesVector) arguments[argument]).length(index);
    }

    public int end(int argument) {
        return start(argument) + length(argument);
    }

    public String getString(int argument) {
        return ((BytesVector) arguments[argument]).getString(index);
    }

    /** Orders two arguments with the same layout and scale. */
    public int compare(int argument, int other) {
        return arguments[argument].compare(index, arguments[other], index);
    }

    /** A text argument, such as a pattern or a unit, as {@code parser} reads it. It is read again when it changes. */
    public <T> T parsed(int argument, Class<T> kind, Function<String, T> parser) {
        Object value = parsedValues[argument];
        return kind.cast(settled[argument] && value != null ? value : parse(argument, parser));
    }

    private Object parse(int argument, Function<String, ?> parser) {
        Object value = parsedValues[argument];
        byte[] text = parsedTexts[argument];
        if (value == null || !Arrays.equals(text, 0, text.length, data(argument), start(argument), end(argument))) {
            value = parser.apply(getString(argument));
            parsedValues[argument] = value;
            parsedTexts[argument] = ((BytesVector) arguments[argument]).getBytes(index);
        }
        settled[argument] = arguments[argument].isConstant();
        return value;
    }

    /** Appends an argument of any type to a buffer, within the limits. */
    public void appendFormatted(TextBuffer out, int argument, ValueFormatter formatter) {
        checkSize((long) out.length() + (arguments[argument] instanceof BytesVector ? length(argument) : 0));
        formatter.format(arguments[argument], index, out);
    }

    /** An empty buffer in which to build a result. */
    public TextBuffer buffer() {
        buffer.clear();
        return buffer;
    }

    /** Appends a text argument to a buffer, within the limits. */
    public void appendTo(TextBuffer out, int argument) {
        checkSize((long) out.length() + length(argument));
        out.append(data(argument), start(argument), length(argument));
    }

    /** Fails if a result of this many bytes would be too large. */
    public void checkSize(long bytes) {
        if (bytes > MAX_VALUE_BYTES) {
            throw new SiltException(ErrorCode.LIMIT_EXCEEDED, "a computed value would exceed the limit of 64 MB");
        }
        long vectorBytes = bytes + ((BytesVector) result).strings().usedBytes();
        if (vectorBytes > grantedBytes) {
            grow(vectorBytes);
        }
    }

    private void grow(long vectorBytes) {
        if (vectorBytes > MAX_VECTOR_BYTES) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the values computed for one batch of rows would exceed the limit of 256 MB");
        }
        long wanted = Math.clamp(grantedBytes * 3 / 2, vectorBytes, MAX_VECTOR_BYTES);
        context.budget().grow(COPIES * (wanted - grantedBytes));
        grantedBytes = wanted;
    }

    public void setNull() {
        result.setNull(index, true);
    }

    public void setLong(long value) {
        ((Int64Vector) result).values()[index] = value;
    }

    public void setBoolean(boolean value) {
        setLong(value ? 1 : 0);
    }

    /** Sets an integer or an unscaled decimal, which must fit the result's type. */
    public void setExact(long value) {
        if (value >= least && value <= greatest && result instanceof Int64Vector narrow) {
            narrow.values()[index] = value;
        } else {
            Exact.store(resultType, result, index, value >> 63, value);
        }
    }

    public void setExact(long high, long low) {
        Exact.store(resultType, result, index, high, low);
    }

    /** Sets an integer or a decimal, rounded to the result's type. */
    public void setDecimal(BigDecimal value) {
        Exact.store(resultType, result, index, value);
    }

    public void setDouble(double value) {
        ((Float64Vector) result).values()[index] = value;
    }

    public void setWords(long high, long low) {
        ((Int128Vector) result).set(index, high, low);
    }

    public void setInterval(long months, long days, long micros) {
        if (months != (int) months || days != (int) days) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "interval out of range");
        }
        setWords(months << 32 | (days & 0xFFFF_FFFFL), micros);
    }

    public void setBytes(byte[] data, int from, int to) {
        checkSize(to - from);
        ((BytesVector) result).set(index, data, from, to - from);
    }

    public void setBytes(TextBuffer text) {
        setBytes(text.data(), 0, text.length());
    }

    public void setString(String text) {
        setBytes(buffer().append(text));
    }

    /** Makes an argument of the result's type the result. */
    public void setFrom(int argument) {
        setFrom(arguments[argument], index);
    }

    void setFrom(ValueVector source, int row) {
        Vectors.copyValue(source, row, result, index);
    }
}

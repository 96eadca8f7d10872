package dev.silt.engine.execution;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.type.Interval;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;

/** The rows of generate_series. Numbers are dealt out in morsels; each time follows from the one before. */
final class Series {
    private static final int MAX_MORSELS = 1 << 20;
    private static final int DAYS_PER_MONTH = 30;

    private Series() {}

    static void run(QueryContext query, Literal start, Literal stop, Literal step, ZoneId zone, Sink sink) {
        if (start.isNull() || stop.isNull() || step.isNull()) {
            return;
        }
        if (step.value() instanceof Interval interval) {
            ZoneId clock = start.type().kind() == TypeKind.TIMESTAMPTZ ? zone : ZoneOffset.UTC;
            query.runSerially(
                    sink, (worker, output) -> times(micros(start), micros(stop), interval, clock, worker, output));
        } else {
            numbers(query, start, unscaled(stop), unscaled(step), sink);
        }
    }

    private static void numbers(QueryContext query, Literal start, BigInteger stop, BigInteger step, Sink sink) {
        BigInteger first = unscaled(start);
        if (stop.subtract(first).signum() == -direction(step.signum())) {
            return;
        }
        long total = stop.subtract(first)
                        .divide(step)
                        .min(BigInteger.valueOf(Long.MAX_VALUE / 2))
                        .longValue()
                + 1;
        long morselRows = Math.max(StoredRows.MORSEL_ROWS, Math.ceilDiv(total, MAX_MORSELS));
        query.runPipeline((int) Math.ceilDiv(total, morselRows), sink, (worker, output) -> {
            ValueVector values = ValueVector.create(start.type().layout(), 0);
            BatchChunk chunk = new BatchChunk();
            return morsel -> {
                long end = Math.min(total, (morsel + 1) * morselRows);
                for (long row = morsel * morselRows; row < end; row += Batch.CAPACITY) {
                    worker.check();
                    int count = (int) Math.min(end - row, Batch.CAPACITY);
                    fill(values, first.add(step.multiply(BigInteger.valueOf(row))), step, count);
                    output.push(chunk.of(count, values));
                }
            };
        });
    }

    private static void fill(ValueVector target, BigInteger first, BigInteger step, int count) {
        target.reset(count);
        if (target instanceof Int64Vector longs) {
            long base = first.longValue();
            long stride = step.longValue();
            for (int row = 0; row < count; row++) {
                longs.values()[row] = base + row * stride;
            }
            longs.setBounds(Math.min(base, longs.get(count - 1)), Math.max(base, longs.get(count - 1)));
            return;
        }
        BigInteger value = first;
        for (int row = 0; row < count; row++, value = value.add(step)) {
            ((Int128Vector) target).set(row, value.shiftRight(Long.SIZE).longValue(), value.longValue());
        }
    }

    private static void times(long start, long stop, Interval step, ZoneId zone, Worker worker, Operator output) {
        Duration length = Duration.ofDays((long) step.months() * DAYS_PER_MONTH + step.days())
                .plus(step.microseconds(), ChronoUnit.MICROS);
        int direction = direction(length.compareTo(Duration.ZERO));
        if (start == Long.MIN_VALUE || start == Long.MAX_VALUE) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "generate_series cannot start at infinity");
        }
        Int64Vector values = new Int64Vector(0);
        BatchChunk chunk = new BatchChunk();
        for (long time = start; Long.compare(time, stop) != direction; time = add(time, step, zone)) {
            values.append(time);
            if (values.size() == Batch.CAPACITY) {
                worker.check();
                output.push(chunk.of(values.size(), values));
                values.reset(0);
            }
        }
        if (values.size() > 0) {
            output.push(chunk.of(values.size(), values));
        }
    }

    private static long add(long time, Interval step, ZoneId zone) {
        try {
            long moved = time;
            if (step.months() != 0 || step.days() != 0) {
                // Of two instants with the same wall-clock time, PostgreSQL takes the later.
                moved = Values.toMicros(Values.toInstant(time)
                        .atZone(zone)
                        .plusMonths(step.months())
                        .plusDays(step.days())
                        .withLaterOffsetAtOverlap()
                        .toInstant());
            }
            return Math.addExact(moved, step.microseconds());
        } catch (ArithmeticException | DateTimeException overflow) {
            throw new SiltException(ErrorCode.OUT_OF_RANGE, "generate_series left the range of timestamps", overflow);
        }
    }

    private static int direction(int sign) {
        if (sign == 0) {
            throw new SiltException(ErrorCode.INVALID_VALUE, "the step of generate_series cannot be zero");
        }
        return Integer.signum(sign);
    }

    private static long micros(Literal time) {
        return ((Int64Vector) time.toVector()).get(0);
    }

    private static BigInteger unscaled(Literal number) {
        return number.value() instanceof BigDecimal decimal
                ? decimal.unscaledValue()
                : BigInteger.valueOf(((Int64Vector) number.toVector()).get(0));
    }
}

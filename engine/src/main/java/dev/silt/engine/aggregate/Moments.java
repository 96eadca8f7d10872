package dev.silt.engine.aggregate;

import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/**
 * Variance, covariance and regression. It keeps running means and the sums of squared distances from them, as a sum of
 * plain squares would lose the spread of large values. The first argument is y, the second x.
 */
final class Moments implements Accumulator {
    private static final int ROWS = 0;
    private static final int MEAN_Y = 1;
    private static final int SPREAD_Y = 2;
    private static final int MEAN_X = 3;
    private static final int SPREAD_X = 4;
    private static final int SPREAD_XY = 5;

    private final boolean paired;
    private final int width;
    private final int scaleY;
    private final int scaleX;
    private double[] states = {};

    Moments(List<DataType> arguments) {
        paired = arguments.size() == 2;
        width = paired ? SPREAD_XY + 1 : SPREAD_Y + 1;
        scaleY = arguments.getFirst().scale();
        scaleX = arguments.getLast().scale();
    }

    @Override
    public void grow(int capacity) {
        states = Arrays.copyOf(states, Math.multiplyExact(capacity, width));
    }

    @Override
    public void update(ValueVector[] arguments, int[] rows, int count, int[] groups) {
        double[] state = states;
        for (int i = 0; i < count; i++) {
            int at = groups[i] * width;
            double seen = ++state[at + ROWS];
            double y = Numbers.toDouble(arguments[0], rows[i], scaleY);
            double distanceY = y - state[at + MEAN_Y];
            state[at + MEAN_Y] += distanceY / seen;
            state[at + SPREAD_Y] += distanceY * (y - state[at + MEAN_Y]);
            if (paired) {
                double x = Numbers.toDouble(arguments[1], rows[i], scaleX);
                double distanceX = x - state[at + MEAN_X];
                state[at + MEAN_X] += distanceX / seen;
                state[at + SPREAD_X] += distanceX * (x - state[at + MEAN_X]);
                state[at + SPREAD_XY] += distanceX * (y - state[at + MEAN_Y]);
            }
        }
    }

    @Override
    public void merge(Accumulator other, int[] from, int[] to, int count) {
        double[] source = ((Moments) other).states;
        for (int i = 0; i < count; i++) {
            int added = from[i] * width;
            int at = to[i] * width;
            if (states[at + ROWS] == 0) {
                System.arraycopy(source, added, states, at, width);
            } else if (source[added + ROWS] > 0) {
                combine(source, added, at);
            }
        }
    }

    private void combine(double[] source, int added, int at) {
        double share = source[added + ROWS] / (states[at + ROWS] + source[added + ROWS]);
        double weight = states[at + ROWS] * share;
        states[at + ROWS] += source[added + ROWS];
        double distanceY = source[added + MEAN_Y] - states[at + MEAN_Y];
        states[at + MEAN_Y] += distanceY * share;
        states[at + SPREAD_Y] += source[added + SPREAD_Y] + distanceY * distanceY * weight;
        if (paired) {
            double distanceX = source[added + MEAN_X] - states[at + MEAN_X];
            states[at + MEAN_X] += distanceX * share;
            states[at + SPREAD_X] += source[added + SPREAD_X] + distanceX * distanceX * weight;
            states[at + SPREAD_XY] += source[added + SPREAD_XY] + distanceX * distanceY * weight;
        }
    }

    @Override
    public void result(AggregateFunction function, int[] groups, long[] counts, int count, ValueVector target) {
        for (int i = 0; i < count; i++) {
            int at = groups[i] * width;
            if (isDefined(function, at)) {
                ((Float64Vector) target).values()[i] = value(function, at);
            } else {
                target.setNull(i, true);
            }
        }
    }

    private boolean isDefined(AggregateFunction function, int at) {
        return switch (function) {
            case VAR_SAMP, STDDEV_SAMP, COVAR_SAMP -> states[at + ROWS] > 1;
            case CORR -> states[at + SPREAD_X] != 0 && states[at + SPREAD_Y] != 0;
            case REGR_SLOPE, REGR_INTERCEPT, REGR_R2 -> states[at + SPREAD_X] != 0;
            default -> states[at + ROWS] > 0;
        };
    }

    private double value(AggregateFunction function, int at) {
        double rows = states[at + ROWS];
        double spreadY = states[at + SPREAD_Y];
        double spreadX = paired ? states[at + SPREAD_X] : 0;
        double spreadXy = paired ? states[at + SPREAD_XY] : 0;
        return switch (function) {
            case VAR_SAMP -> spreadY / (rows - 1);
            case VAR_POP -> spreadY / rows;
            case STDDEV_SAMP -> Math.sqrt(spreadY / (rows - 1));
            case STDDEV_POP -> Math.sqrt(spreadY / rows);
            case COVAR_SAMP -> spreadXy / (rows - 1);
            case COVAR_POP -> spreadXy / rows;
            case CORR -> spreadXy / Math.sqrt(spreadX * spreadY);
            case REGR_SLOPE -> spreadXy / spreadX;
            case REGR_INTERCEPT -> states[at + MEAN_Y] - states[at + MEAN_X] * spreadXy / spreadX;
            case REGR_R2 -> spreadY == 0 ? 1 : spreadXy * spreadXy / (spreadX * spreadY);
            default -> throw new IllegalArgumentException(function + " is not made of moments");
        };
    }

    @Override
    public long retainedBytes() {
        return 8L * states.length;
    }
}

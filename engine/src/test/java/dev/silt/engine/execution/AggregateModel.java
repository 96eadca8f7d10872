package dev.silt.engine.execution;

import dev.silt.engine.plan.AggregateCall;
import dev.silt.engine.plan.AggregateFunction;
import dev.silt.engine.type.DataType;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The aggregate functions by their definitions. */
final class AggregateModel {
    private AggregateModel() {}

    static Object apply(AggregateCall call, DataType type, List<List<Object>> group) {
        AggregateFunction function = call.function();
        List<Integer> required = switch (function) {
            case ARG_MIN, ARG_MAX -> call.arguments().subList(1, 2);
            case STRING_AGG -> call.arguments().subList(0, 1);
            default -> call.arguments();
        };
        boolean distinct = call.distinct() || function == AggregateFunction.APPROX_COUNT_DISTINCT;
        Set<List<Object>> seen = new HashSet<>();
        List<List<Object>> rows = group.stream()
                .filter(row -> call.filter() < 0 || Boolean.TRUE.equals(row.get(call.filter())))
                .filter(row -> !RowModel.key(row, required).contains(null))
                .filter(row -> !distinct || seen.add(RowModel.key(row, call.arguments())))
                .sorted(RowModel.order(call.orderBy()))
                .toList();
        if (function == AggregateFunction.COUNT || function == AggregateFunction.APPROX_COUNT_DISTINCT) {
            return (long) rows.size();
        }
        if (rows.isEmpty()) {
            return null;
        }
        List<Object> first = column(rows, call.arguments().getFirst());
        List<Object> second = column(rows, call.arguments().getLast());
        return switch (function) {
            case SUM -> sum(first, type);
            case AVG -> exactSum(first).doubleValue() / rows.size();
            case MIN, BOOL_AND, ANY_VALUE -> Collections.min(first, RowModel::compare);
            case MAX, BOOL_OR -> Collections.max(first, RowModel::compare);
            case ARG_MIN -> first.get(second.indexOf(Collections.min(second, RowModel::compare)));
            case ARG_MAX -> first.get(second.indexOf(Collections.max(second, RowModel::compare)));
            case BIT_AND -> first.stream().mapToLong(Long.class::cast).reduce(-1, (left, right) -> left & right);
            case BIT_OR -> first.stream().mapToLong(Long.class::cast).reduce(0, (left, right) -> left | right);
            case BIT_XOR -> first.stream().mapToLong(Long.class::cast).reduce(0, (left, right) -> left ^ right);
            case STRING_AGG -> join(first, call.arguments().size() == 1 ? null : second);
            case MODE, MEDIAN, PERCENTILE_CONT, PERCENTILE_DISC -> ofSorted(call, first, second.getFirst());
            default -> statistic(function, first, second);
        };
    }

    private static List<Object> column(List<List<Object>> rows, int column) {
        return rows.stream().map(row -> row.get(column)).toList();
    }

    private static BigDecimal exactSum(List<Object> values) {
        return values.stream()
                .map(value -> switch (value) {
                    case Long number -> BigDecimal.valueOf(number);
                    case Double number -> new BigDecimal(number);
                    default -> (BigDecimal) value;
                })
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static Object sum(List<Object> values, DataType type) {
        return switch (type.kind()) {
            case DOUBLE -> exactSum(values).doubleValue();
            case BIGINT -> exactSum(values).longValueExact();
            default -> exactSum(values);
        };
    }

    private static String join(List<Object> values, List<Object> delimiters) {
        StringBuilder text = new StringBuilder((String) values.getFirst());
        for (int i = 1; i < values.size(); i++) {
            Object delimiter = delimiters == null ? "," : delimiters.get(i);
            text.append(delimiter == null ? "" : delimiter).append(values.get(i));
        }
        return text.toString();
    }

    private static Object ofSorted(AggregateCall call, List<Object> values, Object fractionArgument) {
        List<Object> sorted = call.orderBy().isEmpty()
                ? values.stream().sorted(RowModel::compare).toList()
                : values;
        if (call.function() == AggregateFunction.MODE) {
            var counts = sorted.stream().collect(Collectors.groupingBy(value -> value, Collectors.counting()));
            long most = Collections.max(counts.values());
            return sorted.stream()
                    .filter(value -> counts.get(value) == most)
                    .findFirst()
                    .orElseThrow();
        }
        double fraction = call.function() == AggregateFunction.MEDIAN ? 0.5 : (Double) fractionArgument;
        if (call.function() == AggregateFunction.PERCENTILE_DISC) {
            int position = 0;
            while (position + 1 < fraction * sorted.size()) {
                position++;
            }
            return sorted.get(position);
        }
        double position = fraction * (sorted.size() - 1);
        double lower = number(sorted.get((int) Math.floor(position)));
        return lower + (number(sorted.get((int) Math.ceil(position))) - lower) * (position - Math.floor(position));
    }

    private static Double statistic(AggregateFunction function, List<Object> ys, List<Object> xs) {
        int count = ys.size();
        double spreadY = spread(ys, ys);
        double spreadX = spread(xs, xs);
        double joint = spread(ys, xs);
        return switch (function) {
            case VAR_POP, COVAR_POP -> (Double) (joint / count);
            case VAR_SAMP, COVAR_SAMP -> count < 2 ? null : joint / (count - 1);
            case STDDEV_POP -> (Double) Math.sqrt(spreadY / count);
            case STDDEV_SAMP -> count < 2 ? null : Math.sqrt(spreadY / (count - 1));
            case CORR -> spreadX * spreadY == 0 ? null : joint / Math.sqrt(spreadX * spreadY);
            case REGR_SLOPE -> spreadX == 0 ? null : joint / spreadX;
            case REGR_INTERCEPT -> spreadX == 0 ? null : mean(ys) - mean(xs) * joint / spreadX;
            case REGR_R2 -> spreadX == 0 ? null : spreadY == 0 ? 1 : joint * joint / (spreadX * spreadY);
            default -> throw new IllegalArgumentException("the model lacks " + function);
        };
    }

    private static double spread(List<Object> left, List<Object> right) {
        double leftMean = mean(left);
        double rightMean = mean(right);
        double spread = 0;
        for (int i = 0; i < left.size(); i++) {
            spread += (number(left.get(i)) - leftMean) * (number(right.get(i)) - rightMean);
        }
        return spread;
    }

    private static double mean(List<Object> values) {
        return values.stream().mapToDouble(AggregateModel::number).sum() / values.size();
    }

    private static double number(Object value) {
        return ((Number) value).doubleValue();
    }
}

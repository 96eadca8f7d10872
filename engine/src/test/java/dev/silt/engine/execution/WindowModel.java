package dev.silt.engine.execution;

import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.WindowCall;
import dev.silt.engine.plan.WindowFrame;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The window functions over one partition, with each frame found by testing every row. */
final class WindowModel {
    private final WindowNode node;
    private final List<List<Object>> rows;
    private final int[] peerGroup;

    WindowModel(WindowNode node, List<List<Object>> partition) {
        this.node = node;
        Comparator<List<Object>> order = RowModel.order(node.orderBy());
        rows = partition.stream().sorted(order).toList();
        peerGroup = new int[rows.size()];
        for (int row = 1; row < rows.size(); row++) {
            peerGroup[row] = peerGroup[row - 1] + (order.compare(rows.get(row - 1), rows.get(row)) == 0 ? 0 : 1);
        }
    }

    List<List<Object>> output() {
        List<DataType> types = node.input().types();
        List<List<Object>> output = new ArrayList<>();
        for (int row = 0; row < rows.size(); row++) {
            List<Object> extended = new ArrayList<>(rows.get(row));
            for (WindowCall call : node.calls()) {
                extended.add(
                        switch (call) {
                            case WindowCall.Aggregate aggregate ->
                                AggregateModel.apply(aggregate.call(), call.type(types), frame(call.frame(), row));
                            case WindowCall.Positional positional -> positional(positional, row);
                        });
            }
            output.add(extended);
        }
        return output;
    }

    private Object positional(WindowCall.Positional call, int row) {
        long before = all().filter(other -> peerGroup[other] < peerGroup[row]).count();
        return switch (call.function()) {
            case ROW_NUMBER -> row + 1L;
            case RANK -> before + 1;
            case DENSE_RANK -> peerGroup[row] + 1L;
            case PERCENT_RANK -> rows.size() == 1 ? 0.0 : before / (rows.size() - 1.0);
            case CUME_DIST ->
                all().filter(other -> peerGroup[other] <= peerGroup[row]).count() / (double) rows.size();
            case NTILE -> tile((Long) argument(call, 0, row), row);
            case LAG -> atOffset(call, row, -1);
            case LEAD -> atOffset(call, row, 1);
            case FIRST_VALUE -> nth(values(call, frame(call.frame(), row)), 1, null);
            case LAST_VALUE -> nth(values(call, frame(call.frame(), row)).reversed(), 1, null);
            case NTH_VALUE -> nth(values(call, frame(call.frame(), row)), (Long) argument(call, 1, row), null);
        };
    }

    private IntStream all() {
        return IntStream.range(0, rows.size());
    }

    private Object argument(WindowCall.Positional call, int index, int row) {
        return rows.get(row).get(call.arguments().get(index));
    }

    /** Dealing the rows out in turn gives each bucket its size. */
    private Object tile(long buckets, int row) {
        return all().mapToLong(other -> other % buckets + 1).sorted().toArray()[row];
    }

    private Object atOffset(WindowCall.Positional call, int row, int direction) {
        Object offset = call.arguments().size() > 1 ? argument(call, 1, row) : (Object) 1L;
        if (offset == null || offset.equals(0L)) {
            return offset == null ? null : argument(call, 0, row);
        }
        long steps = direction * (Long) offset;
        List<List<Object>> onward = steps > 0
                ? rows.subList(row + 1, rows.size())
                : rows.subList(0, row).reversed();
        return nth(values(call, onward), Math.abs(steps), call.arguments().size() > 2 ? argument(call, 2, row) : null);
    }

    private static List<Object> values(WindowCall.Positional call, List<List<Object>> of) {
        return of.stream()
                .map(row -> row.get(call.arguments().getFirst()))
                .filter(value -> value != null || !call.ignoreNulls())
                .toList();
    }

    private static Object nth(List<Object> values, long position, Object otherwise) {
        return position <= values.size() ? values.get((int) position - 1) : otherwise;
    }

    private List<List<Object>> frame(WindowFrame frame, int row) {
        return all().filter(other -> side(frame, frame.start(), row, other) >= 0)
                .filter(other -> side(frame, frame.end(), row, other) <= 0)
                .filter(other -> switch (frame.exclusion()) {
                    case NO_OTHERS -> true;
                    case CURRENT_ROW -> other != row;
                    case GROUP -> peerGroup[other] != peerGroup[row];
                    case TIES -> other == row || peerGroup[other] != peerGroup[row];
                })
                .mapToObj(rows::get)
                .toList();
    }

    /** Whether another row lies before, at or after a bound of this row's frame. */
    private long side(WindowFrame frame, WindowFrame.Bound bound, int row, int other) {
        if (bound.hasOffset() && frame.unit() == WindowFrame.Unit.RANGE) {
            SortKey key = node.orderBy().getFirst();
            return RowModel.order(List.of(key.on(0)))
                    .compare(
                            RowModel.key(rows.get(other), List.of(key.column())),
                            RowModel.key(rows.get(row), List.of(bound.column())));
        }
        long distance = frame.unit() == WindowFrame.Unit.ROWS ? other - row : peerGroup[other] - peerGroup[row];
        return switch (bound.kind()) {
            case UNBOUNDED_PRECEDING -> 1;
            case PRECEDING -> distance + (Long) rows.get(row).get(bound.column());
            case CURRENT_ROW -> distance;
            case FOLLOWING -> distance - (Long) rows.get(row).get(bound.column());
            case UNBOUNDED_FOLLOWING -> -1;
        };
    }
}

package dev.silt.trino.read;

import static dev.silt.trino.config.SiltError.SILT_BAD_RESPONSE;
import static io.trino.spi.StandardErrorCode.NUMERIC_VALUE_OUT_OF_RANGE;
import static io.trino.spi.type.BigintType.BIGINT;

import dev.silt.trino.table.Literals;
import dev.silt.trino.table.PushedAggregation;
import dev.silt.trino.table.SiltColumn;
import io.trino.spi.Page;
import io.trino.spi.PageBuilder;
import io.trino.spi.TrinoException;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Decimals;
import io.trino.spi.type.Type;
import io.trino.spi.type.TypeUtils;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The final step of an aggregation. The shards send their groups in key order, so it holds one page of each. */
final class ShardMerge implements PageReader {
    /** One shard's partial results for one group. */
    private record Row(PageReader shard, Page page, int position) {}

    private final PushedAggregation aggregation;
    private final List<PageReader> shards;
    private final List<Type> partialTypes;
    private final List<Comparator<Object>> orders;
    private final List<Integer> partialCounts;
    private final PageBuilder output;
    private final Queue<Row> heads = new PriorityQueue<>(this::compareKeys);
    private boolean started;

    ShardMerge(PushedAggregation aggregation, List<PageReader> shards) {
        this.aggregation = aggregation;
        this.shards = shards;
        partialTypes =
                aggregation.partialColumns().stream().map(SiltColumn::type).toList();
        orders = partialTypes.stream().map(ValueOrder::nullsLast).toList();
        partialCounts =
                aggregation.calls().stream().map(call -> call.partials().size()).toList();
        output = new PageBuilder(
                aggregation.resultColumns().stream().map(SiltColumn::type).toList());
    }

    @Override
    public @Nullable Page next() {
        if (!started) {
            started = true;
            shards.stream().map(ShardMerge::firstRow).filter(Objects::nonNull).forEach(heads::add);
        }
        output.reset();
        while (!heads.isEmpty() && !output.isFull()) {
            List<Row> group = new ArrayList<>(List.of(heads.remove()));
            while (!heads.isEmpty() && compareKeys(heads.element(), group.getFirst()) == 0) {
                group.add(heads.remove());
            }
            write(group);
            group.forEach(this::advance);
        }
        return output.isEmpty() ? null : output.build();
    }

    @Override
    public long bytesReceived() {
        return shards.stream().mapToLong(PageReader::bytesReceived).sum();
    }

    @Override
    public void close() {
        shards.forEach(PageReader::close);
    }

    private static @Nullable Row firstRow(PageReader shard) {
        Page page = shard.next();
        while (page != null && page.getPositionCount() == 0) {
            page = shard.next();
        }
        return page == null ? null : new Row(shard, page, 0);
    }

    private void advance(Row row) {
        Row following = row.position() + 1 < row.page().getPositionCount()
                ? new Row(row.shard(), row.page(), row.position() + 1)
                : firstRow(row.shard());
        if (following != null) {
            if (compareKeys(row, following) >= 0) {
                throw new TrinoException(SILT_BAD_RESPONSE, "a shard's groups are not in the order of their keys");
            }
            heads.add(following);
        }
    }

    private int compareKeys(Row left, Row right) {
        int order = 0;
        for (int key = 0; order == 0 && key < aggregation.keys().size(); key++) {
            order = orders.get(key).compare(value(left, key), value(right, key));
        }
        return order;
    }

    private void write(List<Row> group) {
        output.declarePosition();
        int keyCount = aggregation.keys().size();
        for (int key = 0; key < keyCount; key++) {
            TypeUtils.writeNativeValue(
                    partialTypes.get(key), output.getBlockBuilder(key), value(group.getFirst(), key));
        }
        int channel = keyCount;
        for (int index = 0; index < partialCounts.size(); index++) {
            PushedAggregation.Call call = aggregation.calls().get(index);
            BlockBuilder block = output.getBlockBuilder(keyCount + index);
            TypeUtils.writeNativeValue(call.result().type(), block, result(call, group, channel));
            channel += partialCounts.get(index);
        }
    }

    private @Nullable Object result(PushedAggregation.Call call, List<Row> group, int channel) {
        return switch (call.function()) {
            case COUNT -> count(group, channel);
            case MIN -> values(group, channel).min(orders.get(channel)).orElse(null);
            case MAX -> values(group, channel).max(orders.get(channel)).orElse(null);
            case SUM, AVG -> {
                DecimalType wide = (DecimalType) partialTypes.get(channel);
                BigDecimal sum = values(group, channel)
                        .map(value -> Literals.decimal(wide, value))
                        .reduce(BigDecimal::add)
                        .orElse(null);
                if (sum != null && call.function() == PushedAggregation.Function.AVG) {
                    // Trino rounds halves away from zero.
                    int scale = ((DecimalType) call.result().type()).getScale();
                    sum = sum.divide(BigDecimal.valueOf(count(group, channel + 1)), scale, RoundingMode.HALF_UP);
                }
                yield sum == null ? null : encode(sum, call.result().type());
            }
        };
    }

    private static Object encode(BigDecimal value, Type type) {
        if (type instanceof DecimalType decimal && !Decimals.overflows(value, decimal.getPrecision())) {
            return decimal.isShort()
                    ? Decimals.encodeShortScaledValue(value, decimal.getScale())
                    : Decimals.encodeScaledValue(value, decimal.getScale());
        } else if (type.equals(BIGINT) && value.toBigInteger().bitLength() < Long.SIZE) {
            return value.longValueExact();
        }
        throw new TrinoException(NUMERIC_VALUE_OUT_OF_RANGE, "the sum %s overflows %s".formatted(value, type));
    }

    private long count(List<Row> group, int channel) {
        return values(group, channel).mapToLong(Long.class::cast).sum();
    }

    private Stream<Object> values(List<Row> group, int channel) {
        return group.stream().flatMap(row -> Stream.ofNullable(value(row, channel)));
    }

    private @Nullable Object value(Row row, int channel) {
        return TypeUtils.readNativeValue(partialTypes.get(channel), row.page().getBlock(channel), row.position());
    }
}

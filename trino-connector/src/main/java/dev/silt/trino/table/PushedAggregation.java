package dev.silt.trino.table;

import static io.trino.spi.type.BigintType.BIGINT;

import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Decimals;
import io.trino.spi.type.Type;
import java.util.List;
import java.util.stream.Stream;

/** A GROUP BY that each shard computes in part, and that one split merges. */
public record PushedAggregation(List<SiltColumn> keys, List<Call> calls) {
    public enum Function {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX
    }

    /** For {@code count(*)}, the argument is a constant. */
    public record Call(Function function, SiltColumn argument, SiltColumn result) {
        /** What a shard sends for it. Sums get all digits, so that only the total can overflow. */
        public List<SiltColumn> partials() {
            return switch (function) {
                case COUNT -> List.of(partial("count(?)", BIGINT));
                case SUM -> List.of(wideSum());
                case AVG -> List.of(wideSum(), partial("count(?)", BIGINT));
                case MIN -> List.of(partial("min(?)", argument.type()));
                case MAX -> List.of(partial("max(?)", argument.type()));
            };
        }

        private SiltColumn wideSum() {
            int scale = argument.type() instanceof DecimalType decimal ? decimal.getScale() : 0;
            Type wide = DecimalType.createDecimalType(Decimals.MAX_PRECISION, scale);
            return partial("sum(?)", wide).castTo(wide);
        }

        private SiltColumn partial(String template, Type type) {
            return SiltColumn.computed(Sql.format(template, argument.value()), type);
        }
    }

    /** The keys, and then each call's partial results. */
    public List<SiltColumn> partialColumns() {
        return Stream.concat(keys.stream(), calls.stream().flatMap(call -> call.partials().stream()))
                .toList();
    }

    public List<SiltColumn> resultColumns() {
        return Stream.concat(keys.stream(), calls.stream().map(Call::result)).toList();
    }
}

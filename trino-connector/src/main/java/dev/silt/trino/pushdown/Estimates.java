package dev.silt.trino.pushdown;

import static io.trino.spi.type.BigintType.BIGINT;
import static io.trino.spi.type.DateType.DATE;
import static io.trino.spi.type.IntegerType.INTEGER;
import static io.trino.spi.type.SmallintType.SMALLINT;

import dev.silt.trino.client.TableDescription;
import dev.silt.trino.client.TableDescription.Statistics;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.Types;
import io.trino.spi.statistics.ColumnStatistics;
import io.trino.spi.statistics.DoubleRange;
import io.trino.spi.statistics.Estimate;
import io.trino.spi.statistics.TableStatistics;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Type;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds up the shards' statistics of a table. */
public final class Estimates {
    private Estimates() {}

    public static TableStatistics of(List<TableDescription> shards) {
        long rows = shards.stream().mapToLong(TableDescription::rowCount).sum();
        TableStatistics.Builder table = TableStatistics.builder().setRowCount(Estimate.of((double) rows));
        for (TableDescription.Column described : shards.getFirst().columns()) {
            SiltColumn column = SiltColumn.stored(described.name(), described.type());
            ColumnStatistics statistics = of(column, shards, Math.max(1, rows));
            table.setColumnStatistics(column, statistics);
            if (column.type().equals(SMALLINT) || column.type().equals(INTEGER)) {
                table.setColumnStatistics(column.castTo(BIGINT), statistics);
            }
        }
        return table.build();
    }

    private static ColumnStatistics of(SiltColumn column, List<TableDescription> shards, long rows) {
        double nulls = 0;
        double most = 0;
        double all = 0;
        Optional<DoubleRange> range = Optional.empty();
        for (TableDescription shard : shards) {
            Statistics own = statisticsOf(column, shard);
            nulls += own.nullFraction() * (double) shard.rowCount();
            most = Math.max(most, (double) own.distinct());
            all += (double) own.distinct();
            double low = number(column.type(), own.min());
            double high = number(column.type(), own.max());
            if (low <= high) {
                DoubleRange part = new DoubleRange(low, high);
                range = Optional.of(DoubleRange.union(range.orElse(part), part));
            }
        }
        // Shards divide the keys among them. Of other columns they share fewer values the more distinct those are.
        List<String> key = shards.getFirst().primaryKey();
        boolean leadsKey = !key.isEmpty() && key.getFirst().equalsIgnoreCase(column.name());
        return ColumnStatistics.builder()
                .setDistinctValuesCount(Estimate.of(leadsKey ? all : most + (all - most) * all / (double) rows))
                .setNullsFraction(Estimate.of(Math.min(1, nulls / (double) rows)))
                .setRange(range)
                .build();
    }

    private static Statistics statisticsOf(SiltColumn column, TableDescription shard) {
        return Objects.requireNonNull(shard.columns().stream()
                .filter(own -> SiltColumn.stored(own.name(), own.type()).equals(column))
                .findFirst()
                .orElseThrow()
                .statistics());
    }

    /** NaN for no bound, and for the types whose ranges Trino does not use. */
    private static double number(Type type, @Nullable String bound) {
        if (bound == null) {
            return Double.NaN;
        } else if (type.equals(DATE)) {
            return (double) LocalDate.parse(bound).toEpochDay();
        }
        boolean isNumber = type instanceof DecimalType
                || Types.hasNaN(type)
                || List.of(SMALLINT, INTEGER, BIGINT).contains(type);
        return isNumber ? Double.parseDouble(bound) : Double.NaN;
    }
}

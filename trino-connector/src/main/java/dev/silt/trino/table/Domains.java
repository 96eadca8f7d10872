package dev.silt.trino.table;

import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.predicate.Domain;
import io.trino.spi.predicate.Range;
import io.trino.spi.predicate.TupleDomain;
import io.trino.spi.type.Type;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Spells Trino's sets of allowed values as conditions. */
public final class Domains {
    /** A set with more ranges is sent as the one range around them. */
    private static final int MAX_RANGES = 1000;

    private Domains() {}

    /** A set that covers the given one, and that {@link #conditions} can spell. Often it is the same set. */
    public static TupleDomain<ColumnHandle> expressible(TupleDomain<ColumnHandle> wanted) {
        return wanted.simplify(MAX_RANGES)
                .filter((_, domain) -> ranges(domain).stream()
                        .flatMap(range -> Stream.concat(range.getLowValue().stream(), range.getHighValue().stream()))
                        .allMatch(value -> Literals.of(domain.getType(), value).isPresent()));
    }

    /** In a fixed order, so that the shards' plan caches see the same text. */
    static List<Sql> conditions(TupleDomain<ColumnHandle> expressible) {
        if (expressible.isNone()) {
            return List.of(Sql.of("FALSE"));
        }
        return expressible.transformKeys(SiltColumn.class::cast).getDomains().orElseThrow().entrySet().stream()
                .sorted(Map.Entry.comparingByKey(Comparator.comparing(SiltColumn::name)))
                .map(entry -> condition(entry.getKey().value(), entry.getValue()))
                .toList();
    }

    private static Sql condition(Sql column, Domain domain) {
        List<Sql> alternatives = new ArrayList<>();
        List<Sql> points = new ArrayList<>();
        for (Range range : ranges(domain)) {
            if (range.isSingleValue()) {
                points.add(literal(domain.getType(), range.getSingleValue()));
            } else {
                alternatives.add(condition(column, range));
            }
        }
        if (!points.isEmpty()) {
            alternatives.add(Sql.format(points.size() == 1 ? "? = ?" : "? IN (?)", column, Sql.join(", ", points)));
        }
        if (domain.isNullAllowed()) {
            alternatives.add(Sql.format("? IS NULL", column));
        }
        return alternatives.size() == 1 ? alternatives.getFirst() : Sql.format("(?)", Sql.join(" OR ", alternatives));
    }

    private static Sql condition(Sql column, Range range) {
        if (range.isAll()) {
            return Sql.format("? IS NOT NULL", column);
        }
        Type type = range.getType();
        List<Sql> bounds = new ArrayList<>();
        if (!range.isLowUnbounded()) {
            Sql low = literal(type, range.getLowBoundedValue());
            bounds.add(Sql.format(range.isLowInclusive() ? "? >= ?" : "? > ?", column, low));
        }
        if (!range.isHighUnbounded()) {
            Sql high = literal(type, range.getHighBoundedValue());
            bounds.add(Sql.format(range.isHighInclusive() ? "? <= ?" : "? < ?", column, high));
        } else if (Types.hasNaN(type)) {
            bounds.add(Sql.format("? < ?", column, Types.cast(Sql.parameter("NaN"), type)));
        }
        return Sql.join(" AND ", bounds);
    }

    private static List<Range> ranges(Domain domain) {
        return domain.getValues().getRanges().getOrderedRanges();
    }

    private static Sql literal(Type type, Object value) {
        return Literals.of(type, value).orElseThrow();
    }
}

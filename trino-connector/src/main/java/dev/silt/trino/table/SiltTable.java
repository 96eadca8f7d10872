package dev.silt.trino.table;

import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ConnectorTableHandle;
import io.trino.spi.predicate.TupleDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A table with the work that was pushed into it: first filters, and then an aggregation or a limit.
 *
 * @param domain holds only what {@link Domains#expressible} gave
 */
public record SiltTable(
        String name,
        List<SiltColumn> columns,
        TupleDomain<ColumnHandle> domain,
        List<Sql> conditions,
        Optional<PushedAggregation> aggregation,
        Optional<Limit> limit)
        implements ConnectorTableHandle {

    /** Each shard's first rows in an order, which may be empty. Trino picks the first of them all. */
    public record Limit(long count, List<Sql> order) {}

    public static SiltTable whole(String name, List<SiltColumn> columns) {
        return new SiltTable(name, columns, TupleDomain.all(), List.of(), Optional.empty(), Optional.empty());
    }

    /** False after an aggregation or a limit, since a further step would have to run after it. */
    public boolean acceptsSteps() {
        return aggregation.isEmpty() && limit.isEmpty();
    }

    public SiltTable withFilter(TupleDomain<ColumnHandle> further, List<Sql> furtherConditions) {
        List<Sql> all = new ArrayList<>(conditions);
        all.addAll(furtherConditions);
        return new SiltTable(
                name,
                columns,
                domain.intersect(further),
                all.stream().distinct().toList(),
                aggregation,
                limit);
    }

    public SiltTable withAggregation(PushedAggregation grouping) {
        return new SiltTable(name, columns, domain, conditions, Optional.of(grouping), limit);
    }

    public SiltTable withLimit(Limit first) {
        return new SiltTable(name, columns, domain, conditions, aggregation, Optional.of(first));
    }

    /** The query for one part of the table. An aggregation's groups come in the order of their keys. */
    public Sql query(List<SiltColumn> selected) {
        Sql values = Sql.join(", ", selected.stream().map(SiltColumn::value).toList());
        return Sql.format("SELECT ? FROM public.? AS t?", values, Sql.name(name), clauses());
    }

    /** As plans show it. */
    @Override
    public String toString() {
        return name
                + aggregation
                        .map(grouping -> " AGGREGATE " + grouping.resultColumns())
                        .orElse("")
                + clauses();
    }

    private Sql clauses() {
        List<Sql> clauses = new ArrayList<>();
        List<Sql> filters = new ArrayList<>(Domains.conditions(domain));
        filters.addAll(conditions);
        if (!filters.isEmpty()) {
            clauses.add(Sql.format(" WHERE ?", Sql.join(" AND ", filters)));
        }
        int keyCount = aggregation.map(grouping -> grouping.keys().size()).orElse(0);
        if (keyCount > 0) {
            String keys = IntStream.rangeClosed(1, keyCount)
                    .mapToObj(Integer::toString)
                    .collect(Collectors.joining(", "));
            clauses.add(Sql.of(" GROUP BY " + keys + " ORDER BY " + keys));
        }
        limit.ifPresent(first -> {
            if (!first.order().isEmpty()) {
                clauses.add(Sql.format(" ORDER BY ?", Sql.join(", ", first.order())));
            }
            clauses.add(Sql.of(" LIMIT " + first.count()));
        });
        return Sql.join("", clauses);
    }
}

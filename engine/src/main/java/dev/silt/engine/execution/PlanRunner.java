package dev.silt.engine.execution;

import dev.silt.engine.aggregate.Aggregation;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Evaluator;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expression.Literal;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.expression.Filter;
import dev.silt.engine.join.JoinSides;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.ColumnFilter;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.plan.AggregateNode;
import dev.silt.engine.plan.ExternalNode;
import dev.silt.engine.plan.FilterNode;
import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.LimitNode;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.plan.ProjectNode;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.plan.SeriesNode;
import dev.silt.engine.plan.SharedNode;
import dev.silt.engine.plan.SortKey;
import dev.silt.engine.plan.SortNode;
import dev.silt.engine.plan.TopNNode;
import dev.silt.engine.plan.UnionAllNode;
import dev.silt.engine.plan.ValuesNode;
import dev.silt.engine.plan.WindowNode;
import dev.silt.engine.sort.TopN;
import dev.silt.engine.spill.RowShape;
import dev.silt.engine.spill.Rows;
import dev.silt.engine.spill.SharedRows;
import dev.silt.engine.spill.SpillingAggregation;
import dev.silt.engine.spill.SpillingJoin;
import dev.silt.engine.spill.SpillingSort;
import dev.silt.engine.spill.SpillingWindow;
import dev.silt.engine.spill.Spills;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.window.RankCutoff;
import dev.silt.engine.window.Windows;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Walks a plan on the query's own thread. A streaming node wraps its consumer's sink and passes it down; a source runs
 * the pipeline that has formed by then; a blocking node runs its input to the end first. Each pipeline is thus set up
 * only when all before it are done, and with what they found.
 */
final class PlanRunner {
    private final QueryContext query;
    private final Spills spills;
    private final ReadView view;
    private final QueryOptions options;
    private final EvaluationContext context;
    private final QueryProfile profile;
    private final Map<Integer, Rows> shared = new HashMap<>();
    /** Whether the order of the rows being produced reaches the client, so that scans must keep theirs. */
    private boolean orderShows = true;

    PlanRunner(QueryContext query, Spills spills, ReadView view, QueryOptions options, QueryProfile profile) {
        this.query = query;
        this.spills = spills;
        this.view = view;
        this.options = options;
        this.profile = profile;
        context = options.evaluationContext();
    }

    /** Pushes all of a node's rows into a sink. */
    void produce(PlanNode plan, Demand demand, Sink output) {
        boolean orderShowsAbove = orderShows;
        orderShows &= !(plan instanceof AggregateNode || plan instanceof SortNode || plan instanceof TopNNode);
        profile.measure(plan, output, sink -> {
            switch (plan) {
                case ScanNode node ->
                    new ScanSource(query, node, view.table(node.table()), orTrue(node.filter()), context, demand)
                            .run(sink, profile, orderShows);
                case ValuesNode node -> values(node, demand, sink);
                case SeriesNode node ->
                    Series.run(
                            query,
                            constant(node.start()),
                            constant(node.stop()),
                            constant(node.step()),
                            options.zone(),
                            sink);
                case ExternalNode node -> batches(options.externalRows().apply(node.name()), sink);
                case FilterNode node -> filter(node, demand, sink);
                case ProjectNode node -> project(node, demand, sink);
                case JoinNode node -> join(node, demand, sink);
                case AggregateNode node -> aggregate(node, demand, sink);
                case WindowNode node -> window(node, demand, sink);
                case SortNode node -> sort(node.input(), node.keys(), demand, 0, Long.MAX_VALUE, sink);
                case TopNNode node -> topN(node, demand, sink);
                case LimitNode node -> limit(node, demand, sink);
                case UnionAllNode node -> node.inputs().forEach(input -> produce(input, demand, sink));
                case SharedNode node -> shared(node, sink);
            }
        });
        orderShows = orderShowsAbove;
    }

    private void values(ValuesNode node, Demand demand, Sink sink) {
        List<Batch> batches = new ArrayList<>();
        for (int from = 0; from < node.rows().size(); from += Batch.CAPACITY) {
            List<List<Expression>> rows =
                    node.rows().subList(from, Math.min(node.rows().size(), from + Batch.CAPACITY));
            ValueVector[] columns = node.types().stream()
                    .map(type -> ValueVector.create(type.layout(), rows.size()))
                    .toArray(ValueVector[]::new);
            for (int column : demand.columns().stream().toArray()) {
                rows.forEach(row ->
                        columns[column].appendFrom(constant(row.get(column)).toVector(), 0));
            }
            batches.add(Batch.of(rows.size(), columns));
        }
        batches(batches, sink);
    }

    private void batches(List<Batch> batches, Sink sink) {
        query.runPipeline(batches.size(), sink, (_, output) -> {
            BatchChunk chunk = new BatchChunk();
            return morsel -> {
                if (!batches.get(morsel).selection().isEmpty()) {
                    output.push(chunk.of(batches.get(morsel)));
                }
            };
        });
    }

    private void filter(FilterNode node, Demand demand, Sink sink) {
        Expression condition = node.condition();
        Demand below = new Demand(
                demand.columnsWith(Expressions.inputs(condition)),
                demand.filters(),
                Ceiling.of(condition, context),
                null);
        produce(node.input(), below, worker -> new Relay(sink.open(worker)) {
            private final Filter filter = new Filter(condition, context);

            @Override
            public void push(Chunk chunk) {
                filter.apply(chunk, chunk.selection());
                emit(chunk);
            }
        });
    }

    private void project(ProjectNode node, Demand demand, Sink sink) {
        List<Expression> expressions = node.expressions();
        Projection projection = new Projection(expressions, demand.columns(), context);
        IntUnaryOperator source = column -> Projection.sourceOf(expressions.get(column));
        SummaryRequest summaries =
                demand.summaries() == null ? null : demand.summaries().through(source);
        Demand below = new Demand(
                projection.inputs(),
                demand.filtersThrough(source),
                Ceiling.through(demand.ceilings(), source),
                summaries);
        produce(node.input(), below, worker -> projection.open(sink.open(worker)));
    }

    private void join(JoinNode node, Demand demand, Sink sink) {
        JoinSides sides = new JoinSides(node);
        Expression residual = orTrue(node.residual());
        JoinDemands demands = new JoinDemands(node, sides, residual, demand);
        Demand build = demands.ofBuild();
        RowShape buildShape = shape(sides.build(), build);
        RowShape probeShape = shape(sides.probe(), demands.ofProbe(List.of()));
        SpillingJoin join = new SpillingJoin(spills, sides, node, residual, context, sink);
        MergeJoin merge = query.uses(Technique.MERGE_JOIN) ? MergeJoin.plan(node, sides, view) : null;
        if (merge == null) {
            join.run(
                    buildShape,
                    rows(sides.build(), build),
                    probeShape,
                    filters -> rows(sides.probe(), demands.ofProbe(filters)));
            return;
        }
        for (KeyRange range : merge.ranges()) {
            profile.addMergedRange(node);
            join.run(
                    buildShape,
                    rowsIn(range, merge.buildColumn(), sides.build(), build),
                    probeShape,
                    filters -> rowsIn(range, merge.probeColumn(), sides.probe(), demands.ofProbe(filters)));
        }
    }

    private Rows rowsIn(KeyRange range, int column, PlanNode node, Demand demand) {
        List<ColumnFilter> filters = new ArrayList<>(demand.filters());
        filters.add(new ColumnFilter(column, range));
        Rows rows = rows(node, new Demand(demand.columns(), filters));
        return sink -> rows.into(range.enforcedOn(column, sink));
    }

    private void aggregate(AggregateNode node, Demand demand, Sink sink) {
        int orderedColumn = node.keys().stream()
                .filter(key -> query.uses(Technique.ORDERED_AGGREGATION))
                .filter(key -> Clustering.ordersMorsels(node.input(), key, view))
                .findFirst()
                .orElse(Aggregation.UNORDERED);
        List<ColumnFilter> filters = demand.filtersThrough(column -> {
            boolean isKey = column < node.keys().size();
            return isKey
                            && node.groupingSets().stream()
                                    .allMatch(set -> set.contains(node.keys().get(column)))
                    ? node.keys().get(column)
                    : -1;
        });
        if (SpillingAggregation.isDivisible(node, demand.columns())) {
            Demand below = new Demand(SpillingAggregation.inputColumns(node, demand.columns()), filters);
            new SpillingAggregation(spills, node, demand.columns(), sink).run(orderedColumn, rows(node.input(), below));
            return;
        }
        Aggregation aggregation = new Aggregation(query, node, demand.columns(), orderedColumn, sink);
        SummaryRequest summaries = aggregation.takesSummaries() && query.uses(Technique.BLOCK_STATISTICS)
                ? SummaryRequest.of(aggregation)
                : null;
        produce(node.input(), new Demand(aggregation.inputColumns(), filters, List.of(), summaries), aggregation);
        aggregation.finish();
    }

    private void window(WindowNode node, Demand demand, Sink sink) {
        Demand below = new Demand(
                Windows.inputColumns(node, demand.columns()),
                demand.filtersThrough(column -> node.partitionBy().contains(column) ? column : -1));
        long rank = demand.ceilings().stream()
                .filter(ceiling -> query.uses(Technique.TOP_N_THRESHOLD))
                .filter(ceiling -> RankCutoff.applies(node, ceiling.column(), ceiling.value()))
                .mapToLong(Ceiling::value)
                .min()
                .orElse(0);
        Rows input = rows(node.input(), below);
        Rows thinned = output -> input.into(worker -> new RankCutoff(query, node, rank, output.open(worker)));
        new SpillingWindow(spills, node, sink).run(shape(node.input(), below), rank == 0 ? input : thinned);
    }

    private void sort(PlanNode input, List<SortKey> keys, Demand demand, long from, long to, Sink sink) {
        Demand below = new Demand(withKeys(demand, keys), demand.filters());
        new SpillingSort(spills, keys, from, to, sink).run(shape(input, below), rows(input, below));
    }

    private void topN(TopNNode node, Demand demand, Sink sink) {
        long offset = count(node.offset(), 0, "OFFSET");
        long limit = count(node.limit(), Long.MAX_VALUE, "LIMIT");
        long end = offset + Math.min(limit, Long.MAX_VALUE - offset);
        if (limit == 0) {
            return;
        }
        if (end > TopN.MAX_ROWS || node.keys().isEmpty()) {
            sort(node.input(), node.keys(), new Demand(demand.columns(), List.of()), offset, end, sink);
            return;
        }
        BitSet columns = withKeys(demand, node.keys());
        TopN top = new TopN(query, node.types(), columns, node.keys(), (int) end);
        List<ColumnFilter> filters = query.uses(Technique.TOP_N_THRESHOLD)
                ? List.of(new ColumnFilter(node.keys().getFirst().column(), top.threshold()))
                : List.of();
        produce(node.input(), new Demand(columns, filters), top);
        top.emit((int) offset, sink);
    }

    private void limit(LimitNode node, Demand demand, Sink sink) {
        Demand below = new Demand(demand.columns(), List.of());
        new Limit(count(node.offset(), 0, "OFFSET"), count(node.limit(), Long.MAX_VALUE, "LIMIT"))
                .run(query, node.types(), demand.columns(), input -> produce(node.input(), below, input), sink);
    }

    private void shared(SharedNode node, Sink sink) {
        Rows rows = shared.get(node.id());
        if (rows == null) {
            Demand all = Demand.ofAll(node.types().size());
            rows = SharedRows.keep(spills, shape(node, all), rows(node.input(), all));
            shared.put(node.id(), rows);
        }
        rows.into(sink);
    }

    /** Rows that an operator which spills may ask for more than once. */
    private Rows rows(PlanNode node, Demand demand) {
        return sink -> produce(node, demand, sink);
    }

    private static RowShape shape(PlanNode node, Demand demand) {
        return new RowShape(node.types(), demand.columns());
    }

    private static BitSet withKeys(Demand demand, List<SortKey> keys) {
        BitSet columns = new BitSet();
        keys.forEach(key -> columns.set(key.column()));
        return demand.columnsWith(columns);
    }

    private long count(@Nullable Expression expression, long absent, String clause) {
        if (expression == null || !(constant(expression).value() instanceof Number number)) {
            return absent;
        }
        if (number.longValue() < 0) {
            throw new SiltException(ErrorCode.INVALID_VALUE, clause + " must not be negative");
        }
        return number.longValue();
    }

    private Literal constant(Expression expression) {
        return expression instanceof Literal literal ? literal : Evaluator.constant(expression, context);
    }

    private static Expression orTrue(@Nullable Expression condition) {
        return condition == null ? Expression.TRUE : condition;
    }
}

package dev.silt.engine.execution;

import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.expression.RangePredicate;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.plan.ScanNode;
import dev.silt.engine.scan.RangeFilter;
import dev.silt.engine.scan.ScanCursor;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;

/** The start of a pipeline at a stored table. It prunes blocks, filters rows, and decodes no column by itself. */
final class ScanSource {
    private record Pruner(Column column, Predicate<ValueRange> test) implements RangeFilter {
        @Override
        public boolean mayMatch(ValueRange range) {
            return test.test(range);
        }
    }

    private record ColumnCondition(int column, RangePredicate predicate) {}

    private final QueryContext query;
    private final ScanNode node;
    private final Expression condition;
    private final EvaluationContext context;
    private final Demand demand;
    private final int[] read;
    private final int[] slotOfColumn;
    private final List<ColumnCondition> columnConditions = new ArrayList<>();
    /** Whether the conditions on single columns are the whole condition. */
    private final boolean judgedByRanges;

    private final TableScan scan;
    private final LongAdder summarisedRows = new LongAdder();

    ScanSource(
            QueryContext query,
            ScanNode node,
            Table table,
            Expression condition,
            EvaluationContext context,
            Demand demand) {
        this.query = query;
        this.node = node;
        this.condition = condition;
        this.context = context;
        this.demand = demand;
        BitSet wanted = demand.columnsWith(Expressions.inputs(condition));
        demand.filters().forEach(filter -> wanted.set(filter.column()));
        read = wanted.stream().toArray();
        slotOfColumn = new int[node.columns().size()];
        List<Column> columns = new ArrayList<>();
        for (int column : read) {
            slotOfColumn[column] = columns.size();
            columns.add(resolve(table, node, column));
        }
        List<Expression> conjuncts = Expressions.conjuncts(condition);
        for (Expression conjunct : conjuncts) {
            BitSet inputs = Expressions.inputs(conjunct);
            if (inputs.cardinality() == 1) {
                columnConditions.add(new ColumnCondition(inputs.nextSetBit(0), RangePredicate.of(conjunct, context)));
            }
        }
        judgedByRanges = columnConditions.size() == conjuncts.size();
        scan = new TableScan(table, new ScanRequest(columns, pruners(columns), false));
    }

    static Column resolve(Table table, ScanNode node, int index) {
        String name = node.columns().get(index);
        TableSchema schema = table.schema();
        Column column = schema.isKeyless() && name.equals(TableSchema.ROW_KEY.name())
                ? TableSchema.ROW_KEY
                : schema.column(name);
        if (column.type().layout() != node.types().get(index).layout()
                || column.type().scale() != node.types().get(index).scale()) {
            throw new SiltException(
                    ErrorCode.TYPE_MISMATCH,
                    "column \"%s\" changed its type after the query was planned; run it again".formatted(name));
        }
        return column;
    }

    private List<RangeFilter> pruners(List<Column> columns) {
        List<RangeFilter> pruners = new ArrayList<>();
        if (query.uses(Technique.BLOCK_PRUNING)) {
            columnConditions.forEach(
                    test -> pruners.add(new Pruner(columns.get(slotOfColumn[test.column]), test.predicate::mayMatch)));
            demand.filters()
                    .forEach(test ->
                            pruners.add(new Pruner(columns.get(slotOfColumn[test.column()]), test.filter()::mayMatch)));
        }
        return pruners;
    }

    void run(Sink sink, QueryProfile profile, boolean inOrder) {
        if (query.uses(Technique.COOPERATIVE_SCANS)) {
            scan.cooperate(inOrder, query::standAside);
        }
        try {
            query.runWorkers(scan.morselCount(), worker -> new Reader(worker).pushTo(sink.open(worker)));
        } finally {
            scan.finish();
            profile.addScan(node, scan, summarisedRows.sum());
        }
    }

    private final class Reader implements Chunk {
        private final Worker worker;
        private final ScanCursor cursor = scan.cursor();
        private final boolean decodesLate = query.uses(Technique.LATE_DECODING);
        private final ScanFilters filters =
                new ScanFilters(condition, demand.filters(), context, query.uses(Technique.FILTER_REORDERING));

        Reader(Worker worker) {
            this.worker = worker;
        }

        void pushTo(Operator output) {
            for (int morsel = cursor.nextMorsel(); morsel >= 0; morsel = cursor.nextMorsel()) {
                worker.check();
                output.beginMorsel(morsel);
                while (cursor.nextVector()) {
                    worker.check();
                    if (!summariseBlock()) {
                        pushVector(output);
                    }
                }
            }
            output.finish();
        }

        private void pushVector(Operator output) {
            for (int slot = 0; !decodesLate && slot < read.length; slot++) {
                cursor.column(slot);
            }
            filters.apply(this);
            if (!cursor.selection().isEmpty()) {
                output.push(this);
            }
        }

        private boolean summariseBlock() {
            SummaryRequest request = demand.summaries();
            int rows = request == null || !judgedByRanges ? 0 : cursor.wholeBlockRows();
            if (request == null || rows == 0) {
                return false;
            }
            for (ColumnCondition test : columnConditions) {
                BlockStatistics statistics = cursor.summary(slotOfColumn[test.column]);
                if (statistics == null || !test.predicate.mustMatch(statistics.range())) {
                    return false;
                }
            }
            if (!request.offer(worker, rows, column -> cursor.summary(slotOfColumn[column]))) {
                return false;
            }
            summarisedRows.add(rows);
            cursor.skipBlock();
            return true;
        }

        @Override
        public Selection selection() {
            return cursor.selection();
        }

        @Override
        public ValueVector column(int index) {
            return cursor.column(slotOfColumn[index]);
        }
    }
}

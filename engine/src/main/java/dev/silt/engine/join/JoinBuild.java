package dev.silt.engine.join;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.pipeline.ColumnFilter;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Technique;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.vector.Int64Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A join whose build side is complete and indexed, ready for the probe side to flow through it. */
public final class JoinBuild {
    /** A filter that the table does not give for nothing is not worth building for more rows than this. */
    private static final int MAX_FILTER_ROWS = 1 << 22;

    private final QueryContext query;
    private final JoinSides sides;
    private final EvaluationContext context;
    private final StoredRows rows;
    private final MemoryAccount memory;
    private final JoinIndex index;
    private final boolean[] matched;
    private final @Nullable UnknownMatches unknownMatches;

    /** The collector holds the build side's keys and whichever of its columns the residual and the output need. */
    public JoinBuild(
            QueryContext query, JoinSides sides, RowCollector build, Expression residual, EvaluationContext context) {
        this.query = query;
        this.sides = sides;
        this.context = context;
        rows = build.finish(sides.type.hasRightColumns() && sides.keepsUnmatchedProbeRows());
        memory = query.newAccount();
        index = JoinIndex.of(query, sides, rows, sides.keys, residual, JoinIndex.EXCLUDE_NONE, memory);
        matched = new boolean[sides.tracksBuildRows() ? rows.count() : 0];
        memory.add(matched.length);
        unknownMatches = sides.keys.stream().anyMatch(KeyPair::nullAware)
                ? new UnknownMatches(query, sides, rows, residual, memory)
                : null;
    }

    /** False if the probe side can have no effect on the output. */
    public boolean needsProbe() {
        return index.keys().present() > 0 || sides.keepsUnmatchedProbeRows();
    }

    /** Filters on the probe side's columns that drop only rows without any effect. */
    public List<ColumnFilter> probeFilters() {
        List<ColumnFilter> filters = new ArrayList<>();
        if (sides.keepsUnmatchedProbeRows() || !query.uses(Technique.JOIN_FILTERS)) {
            return filters;
        }
        for (KeyPair key : sides.keys) {
            if (key.nullSafe() || !(rows.column(key.build()) instanceof Int64Vector column)) {
                continue;
            }
            if (index.words().isPlain() && index.table() instanceof DirectTable direct) {
                filters.add(new ColumnFilter(key.probe(), direct.bitmap()));
            } else if (rows.count() <= MAX_FILTER_ROWS) {
                KeySet keys = KeySet.ofColumn(column, rows.count());
                filters.add(new ColumnFilter(key.probe(), KeyFilter.of(keys, memory)));
            }
        }
        return filters;
    }

    /** The sink for the probe side. */
    public Sink probe(Sink output) {
        return worker -> open(worker, output);
    }

    private Operator open(Worker worker, Sink output) {
        Matcher matcher = new Matcher(sides, index, query.uses(Technique.IN_PLACE_PROBE), context, worker);
        if (sides.type.hasRightColumns()) {
            return new PairingProbe(sides, matcher, matched, output.open(worker));
        }
        if (!sides.probesLeft) {
            return chunk -> matcher.flagMatching(chunk, chunk.selection(), matched);
        }
        UnknownMatches.Search search = unknownMatches == null ? null : unknownMatches.search(context, worker);
        return new ExistenceProbe(sides, matcher, search, output.open(worker));
    }

    /** After the probe, pushes the build rows that are still due, and gives the memory back. */
    public void finish(Sink output) {
        if (matched.length > 0) {
            query.runPipeline(StoredRows.morselsOf(matched.length), output, (_, operator) -> {
                TrackedRows tracked = new TrackedRows(sides, rows, matched);
                return morsel -> tracked.push(morsel, operator);
            });
        }
        memory.release();
        rows.memory().release();
    }
}

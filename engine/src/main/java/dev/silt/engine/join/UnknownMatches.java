package dev.silt.engine.join;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.EvaluationContext;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.StoredRows;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the probe rows for which IN is unknown: some build row meets the other keys and the residual, and differs in no
 * null-aware key. That takes a NULL on one side, so two further indexes leave those keys out: one of the build rows with
 * such a NULL, and one of all build rows, made when a probe row first has one.
 */
final class UnknownMatches {
    private final QueryContext query;
    private final JoinSides sides;
    private final StoredRows rows;
    private final List<KeyPair> nullAware;
    private final Expression condition;
    private final MemoryAccount memory;
    private final @Nullable JoinIndex rowsWithNulls;
    private @Nullable JoinIndex allRows;

    UnknownMatches(QueryContext query, JoinSides sides, StoredRows rows, Expression residual, MemoryAccount memory) {
        this.query = query;
        this.sides = sides;
        this.rows = rows;
        this.memory = memory;
        nullAware = sides.keys.stream().filter(KeyPair::nullAware).toList();
        List<Expression> conditions = new ArrayList<>();
        if (nullAware.size() > 1) {
            for (KeyPair key : nullAware) {
                conditions.add(new Expression.Coalesce(List.of(JoinIndex.equality(sides, key), Expression.TRUE)));
            }
        }
        conditions.add(residual);
        condition = Expressions.and(conditions);
        boolean[] complete = new boolean[rows.count()];
        boolean anyNull = false;
        for (int row = 0; row < complete.length; row++) {
            complete[row] = true;
            for (KeyPair key : nullAware) {
                complete[row] &= !rows.column(key.build()).isNull(row);
            }
            anyNull |= !complete[row];
        }
        rowsWithNulls = anyNull ? index(complete) : null;
    }

    private JoinIndex index(boolean[] excluded) {
        List<KeyPair> others =
                sides.keys.stream().filter(key -> !key.nullAware()).toList();
        return JoinIndex.of(query, sides, rows, others, condition, excluded, memory);
    }

    private synchronized JoinIndex allRows() {
        if (allRows == null) {
            allRows = index(JoinIndex.EXCLUDE_NONE);
        }
        return allRows;
    }

    Search search(EvaluationContext context, Worker worker) {
        return new Search(context, worker);
    }

    /** One worker's search. */
    final class Search {
        private final EvaluationContext context;
        private final Worker worker;
        private final @Nullable Matcher amongNulls;
        private final Selection complete = new Selection();
        private @Nullable Matcher amongAll;

        private Search(EvaluationContext context, Worker worker) {
            this.context = context;
            this.worker = worker;
            amongNulls = rowsWithNulls == null ? null : new Matcher(sides, rowsWithNulls, true, context, worker);
        }

        /** Narrows rows that have no true match to those that have an unknown one. */
        void keepUnknown(Chunk probe, Selection candidates) {
            complete.copyFrom(candidates);
            for (KeyPair key : nullAware) {
                ValueVector column = probe.column(key.probe());
                Selections.dropNulls(complete, column);
            }
            Selections.subtract(candidates, complete);
            if (!candidates.isEmpty()) {
                if (amongAll == null) {
                    amongAll = new Matcher(sides, allRows(), true, context, worker);
                }
                amongAll.keepMatching(probe, candidates);
            }
            if (amongNulls != null && !complete.isEmpty()) {
                amongNulls.keepMatching(probe, complete);
                long[] mask = candidates.mask();
                long[] added = complete.mask();
                for (int word = 0; word < candidates.wordCount(); word++) {
                    mask[word] |= added[word];
                }
                candidates.maskChanged();
            }
        }
    }
}

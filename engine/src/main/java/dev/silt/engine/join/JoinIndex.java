package dev.silt.engine.join;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import dev.silt.engine.kernel.Comparator;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.StoredRows;
import java.util.ArrayList;
import java.util.List;

/**
 * A table over some build rows, and all that it takes to find their matches.
 *
 * @param condition what a pair that the table found must still meet
 */
record JoinIndex(StoredRows rows, KeyWords words, KeySet keys, JoinTable table, Expression condition) {
    static final boolean[] EXCLUDE_NONE = {};

    static JoinIndex of(
            QueryContext query,
            JoinSides sides,
            StoredRows rows,
            List<KeyPair> keyPairs,
            Expression residual,
            boolean[] excluded,
            MemoryAccount memory) {
        KeyWords words = new KeyWords(rows, keyPairs);
        List<Expression> conditions = new ArrayList<>();
        if (!words.isExact()) {
            keyPairs.forEach(key -> conditions.add(equality(sides, key)));
        }
        conditions.add(residual);
        KeySet keys = words.ofBuild(query, excluded, memory);
        return new JoinIndex(rows, words, keys, JoinTable.of(query, keys, memory), Expressions.and(conditions));
    }

    static Expression equality(JoinSides sides, KeyPair key) {
        Expression probe = column(sides, sides.pairColumnOfProbe(key.probe()));
        Expression build = column(sides, sides.pairColumnOfBuild(key.build()));
        return key.nullSafe()
                ? new Expression.Not(new Expression.IsDistinct(probe, build))
                : new Expression.Comparison(Comparator.EQUAL, probe, build);
    }

    private static Expression column(JoinSides sides, int pairColumn) {
        return new Expression.Input(pairColumn, sides.pairTypes.get(pairColumn));
    }

    boolean hasCondition() {
        return !condition.equals(Expression.TRUE);
    }
}

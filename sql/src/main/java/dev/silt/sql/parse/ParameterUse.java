package dev.silt.sql.parse;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlJoin;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.jspecify.annotations.Nullable;

/** Where a query's parameters stand. */
public final class ParameterUse {
    private ParameterUse() {}

    /** Whether any can be part of a result's value, rather than only choose and order the rows. */
    public static boolean reachesResult(SqlNode query) {
        Deque<SqlNode> pending = new ArrayDeque<>(List.of(query));
        Set<SqlNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        while (!pending.isEmpty()) {
            SqlNode node = pending.pop();
            if (node instanceof Term term && term.form() == Term.Form.PARAMETER) {
                return true;
            }
            for (SqlNode source : sources(node)) {
                if (source != null && seen.add(source)) {
                    pending.push(source);
                }
            }
        }
        return false;
    }

    private static List<? extends @Nullable SqlNode> sources(SqlNode node) {
        return switch (node) {
            case SqlSelect select -> Arrays.asList(select.getSelectList(), select.getFrom());
            case SqlJoin join -> List.of(join.getLeft(), join.getRight());
            case SqlOrderBy ordered -> List.of(ordered.query);
            case SqlCall call -> call.getOperandList();
            case SqlNodeList list -> list;
            default -> List.of();
        };
    }
}

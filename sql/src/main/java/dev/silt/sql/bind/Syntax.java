package dev.silt.sql.bind;

import static java.util.Objects.requireNonNull;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.sql.parse.Cast;
import dev.silt.sql.parse.ErrorPlaces;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Term;
import dev.silt.sql.parse.TypeName;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.fun.SqlCase;
import org.jspecify.annotations.Nullable;

/** Questions about syntax trees. */
final class Syntax {
    private Syntax() {}

    static boolean isQuery(SqlNode node) {
        return node.isA(SqlKind.QUERY);
    }

    static boolean is(SqlNode node, Term.Form form) {
        return node instanceof Term term && term.form() == form;
    }

    static List<SqlNode> operands(SqlNode node) {
        return ((SqlCall) node).getOperandList();
    }

    /** The fields of a row, or else the one value. */
    static List<SqlNode> fields(SqlNode node) {
        return is(node, Term.Form.ROW) ? operands(node) : List.of(node);
    }

    static List<String> names(List<? extends @Nullable SqlNode> identifiers) {
        return identifiers.stream()
                .map(name -> ((SqlIdentifier) requireNonNull(name)).getSimple())
                .toList();
    }

    /** The outermost nodes that pass the test. The search does not enter subqueries. */
    static List<SqlNode> find(List<? extends @Nullable SqlNode> roots, Predicate<SqlNode> test) {
        List<SqlNode> found = new ArrayList<>();
        Deque<SqlNode> pending = new ArrayDeque<>();
        Set<SqlNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        push(pending, roots);
        while (!pending.isEmpty()) {
            SqlNode node = pending.pop();
            if (!seen.add(node)) {
                continue; // BETWEEN and CASE repeat their operand.
            }
            if (test.test(node)) {
                found.add(node);
            } else if (node instanceof SqlNodeList list) {
                push(pending, list);
            } else if (node instanceof SqlCall call && !isQuery(node)) {
                if (node instanceof FunctionCall function && function.window() != null) {
                    push(pending, Arrays.asList(function.filter(), function.window()));
                }
                push(pending, call.getOperandList());
            }
        }
        return found;
    }

    static boolean hasSubquery(SqlNode node) {
        return !find(List.of(node), Syntax::isQuery).isEmpty();
    }

    /** The name that PostgreSQL gives a result column without an alias. */
    static String columnName(SqlNode node) {
        return switch (node) {
            case SqlIdentifier identifier when !identifier.isStar() -> identifier.names.getLast();
            case FunctionCall call
            when TypeName.OBJECT_NAMES.contains(call.name())
                    && call.operandCount() == 1
                    && call.operand(0) instanceof SqlIdentifier column -> columnName(column);
            case FunctionCall call -> call.name();
            case Term term when term.form() == Term.Form.SUBSCRIPT -> columnName(term.operand(0));
            case Term term when term.form() == Term.Form.FIELD || term.form() == Term.Form.COLLECT -> term.name();
            case Cast cast -> {
                String inner = columnName(cast.value());
                yield inner.equals("?column?")
                        ? Names.fold(cast.type().type().kind().name())
                        : inner;
            }
            case SqlCase _ -> "case";
            case SqlSelect select
            when !select.getSelectList().isEmpty() ->
                columnName(select.getSelectList().getFirst());
            case SqlOrderBy ordered -> columnName(ordered.query);
            case SqlCall call when call.getKind() == SqlKind.AS -> columnName(call.operand(1));
            default -> is(node, Term.Form.EXISTS) ? "exists" : "?column?";
        };
    }

    static SiltException invalid(SqlNode node, String message) {
        return ErrorPlaces.error(node, ErrorCode.INVALID_QUERY, message);
    }

    static SiltException unsupported(SqlNode node, String feature) {
        return ErrorPlaces.error(node, ErrorCode.UNSUPPORTED, "not supported: " + feature);
    }

    private static void push(Deque<SqlNode> pending, List<? extends @Nullable SqlNode> nodes) {
        for (SqlNode node : nodes.reversed()) {
            if (node != null) {
                pending.push(node);
            }
        }
    }
}

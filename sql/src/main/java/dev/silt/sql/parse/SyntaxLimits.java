package dev.silt.sql.parse;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlWindow;
import org.jspecify.annotations.Nullable;

/** Refuses text whose shape would overflow the stack, or take very long, in any later step. */
final class SyntaxLimits {
    static final int MAX_NESTING = 200;

    /** A token takes about 200 bytes by the time that its statement has a plan. */
    static final int MAX_TOKENS = (int) Math.min(4_000_000, Runtime.getRuntime().maxMemory() / 1024);

    private static final int MAX_HEIGHT = 1000;
    private static final int MAX_SET_OPERATIONS = 10_000;

    /** BETWEEN and CASE repeat their operand, so a tree can have far more paths than nodes. */
    private final IdentityHashMap<SqlNode, Integer> heights = new IdentityHashMap<>();

    private SyntaxLimits() {}

    /** What must be known before parsing. */
    static void check(List<Lexeme> tokens) {
        int depth = 0;
        int setOperations = 0;
        for (Lexeme token : tokens) {
            switch (token.word) {
                case "(" -> depth++;
                case ")" -> depth--;
                case "union", "intersect", "except" -> setOperations++;
                case ";" -> setOperations = 0;
                default -> {}
            }
            if (depth > MAX_NESTING) {
                throw nestedTooDeeply(token);
            } else if (setOperations > MAX_SET_OPERATIONS) {
                throw token.error(
                        ErrorCode.LIMIT_EXCEEDED,
                        "a statement can have at most %d set operations".formatted(MAX_SET_OPERATIONS));
            }
        }
    }

    /** The grammar reads a chain such as {@code a + b + c} in a loop, but makes a tall tree of it. */
    static void check(SqlNode tree) {
        new SyntaxLimits().height(tree, 0);
    }

    static SiltException nestedTooDeeply(Lexeme token) {
        return token.error(
                ErrorCode.LIMIT_EXCEEDED, "the statement nests deeper than %d levels".formatted(MAX_NESTING));
    }

    private int height(SqlNode node, int depth) {
        List<? extends @Nullable SqlNode> children = children(node);
        if (children.isEmpty()) {
            return 0;
        }
        Integer height = depth > MAX_HEIGHT ? Integer.valueOf(0) : heights.get(node);
        if (height == null) {
            requireNarrow(node);
            int tallest = 0;
            for (SqlNode child : children) {
                if (child != null) {
                    int step = continuesUnion(node, child) ? 0 : 1;
                    tallest = Math.max(tallest, step + height(child, depth + step));
                }
            }
            heights.put(node, tallest);
            height = tallest;
        }
        if (depth + height > MAX_HEIGHT) {
            throw ErrorPlaces.error(
                    node,
                    ErrorCode.LIMIT_EXCEEDED,
                    "the statement chains or nests more than %d operations".formatted(MAX_HEIGHT));
        }
        return height;
    }

    /** Such a chain is bound as one step. */
    private static boolean continuesUnion(SqlNode node, SqlNode child) {
        return node instanceof SqlCall union
                && union.getKind() == SqlKind.UNION
                && child instanceof SqlCall inner
                && inner.getOperator().equals(union.getOperator());
    }

    private static void requireNarrow(SqlNode node) {
        int columns = switch (node) {
            case Term term when term.form() == Term.Form.ROW -> term.operandCount();
            case Select select -> Math.max(select.distinctOn().size(), countKeys(select.getGroup()));
            case SqlOrderBy ordered -> ordered.orderList.size();
            case SqlWindow window ->
                window.getPartitionList().size() + window.getOrderList().size();
            case FunctionCall call -> call.order().size();
            default -> 0;
        };
        if (columns > TableSchema.MAX_COLUMNS) {
            throw ErrorPlaces.error(
                    node,
                    ErrorCode.LIMIT_EXCEEDED,
                    "a row, a grouping or an order can have at most %d columns".formatted(TableSchema.MAX_COLUMNS));
        }
    }

    private static int countKeys(@Nullable SqlNode grouping) {
        if (grouping == null) {
            return 0;
        }
        boolean lists = grouping instanceof SqlNodeList
                || grouping.getKind() == SqlKind.ROLLUP
                || grouping.getKind() == SqlKind.CUBE
                || grouping.getKind() == SqlKind.GROUPING_SETS
                || grouping.getKind() == SqlKind.GROUP_BY_DISTINCT;
        return lists
                ? children(grouping).stream().mapToInt(SyntaxLimits::countKeys).sum()
                : 1;
    }

    private static List<? extends @Nullable SqlNode> children(SqlNode node) {
        return switch (node) {
            case SqlNodeList list -> list;
            case FunctionCall call -> {
                List<@Nullable SqlNode> all = new ArrayList<>(call.getOperandList());
                all.addAll(call.order());
                all.add(call.filter());
                all.add(call.window());
                yield all;
            }
            case Select select -> {
                List<@Nullable SqlNode> all = new ArrayList<>(select.getOperandList());
                all.addAll(select.distinctOn());
                yield all;
            }
            case SqlCall call -> call.getOperandList();
            default -> List.of();
        };
    }
}

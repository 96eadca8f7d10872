package dev.silt.engine.plan;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.expression.Expressions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The text of EXPLAIN: a line for each node, indented under its consumer. {@code #n} is a column of the input. */
public final class PlanText {
    private final Function<PlanNode, String> annotation;
    private final List<String> lines = new ArrayList<>();
    private final Set<Integer> sharedSeen = new HashSet<>();

    private PlanText(Function<PlanNode, String> annotation) {
        this.annotation = annotation;
    }

    public static List<String> explain(PlanNode plan) {
        return explain(plan, node -> "");
    }

    /** Ends each node's line with its annotation. */
    public static List<String> explain(PlanNode plan, Function<PlanNode, String> annotation) {
        PlanText text = new PlanText(annotation);
        text.add(plan, 0);
        return text.lines;
    }

    static String columns(List<Integer> columns) {
        return columns.stream().map(column -> "#" + column).collect(Collectors.joining(", "));
    }

    private void add(PlanNode node, int depth) {
        lines.add("  ".repeat(depth) + describe(node) + " (estimated rows: " + Math.round(node.estimatedRows()) + ")"
                + annotation.apply(node));
        if (!(node instanceof SharedNode shared) || sharedSeen.add(shared.id())) {
            node.inputs().forEach(input -> add(input, depth + 1));
        }
    }

    private static String describe(PlanNode node) {
        return switch (node) {
            case ScanNode scan -> "Scan " + scan.table() + " " + scan.columns() + clause("filter", scan.filter());
            case ValuesNode _ -> "Values";
            case SeriesNode series ->
                "Series" + clause("from", series.start()) + clause("to", series.stop()) + clause("by", series.step());
            case ExternalNode external -> "External " + external.name();
            case FilterNode filter -> "Filter " + Expressions.print(filter.condition());
            case ProjectNode project ->
                "Project "
                        + project.expressions().stream().map(Expressions::print).toList();
            case JoinNode join -> describeJoin(join);
            case AggregateNode aggregate -> describeAggregate(aggregate);
            case WindowNode window ->
                "Window " + window.calls() + " partition [" + columns(window.partitionBy()) + "] order "
                        + window.orderBy();
            case SortNode sort -> "Sort " + sort.keys();
            case TopNNode top -> "TopN " + top.keys() + clause("limit", top.limit()) + clause("offset", top.offset());
            case LimitNode limit -> "Limit" + clause("to", limit.limit()) + clause("offset", limit.offset());
            case UnionAllNode _ -> "UnionAll";
            case SharedNode shared -> "Shared " + shared.id();
        };
    }

    private static String describeJoin(JoinNode join) {
        List<String> keys = join.keys().stream()
                .map(key -> "#" + key.left() + operator(key.comparison()) + "#" + key.right())
                .toList();
        return (keys.isEmpty() ? "NestedLoopJoin " : "HashJoin ") + lowerCase(join.type())
                + (keys.isEmpty() ? "" : " " + keys) + clause("residual", join.residual()) + " build "
                + lowerCase(join.build());
    }

    private static String operator(JoinKey.Comparison comparison) {
        return switch (comparison) {
            case EQUAL -> " = ";
            case NULL_SAFE -> " IS NOT DISTINCT FROM ";
            case NULL_AWARE -> " IN ";
        };
    }

    private static String describeAggregate(AggregateNode aggregate) {
        String sets = aggregate.groupingSets().stream()
                .map(set -> "[" + columns(set) + "]")
                .collect(Collectors.joining(", "));
        return "Aggregate " + aggregate.calls() + (aggregate.keys().isEmpty() ? "" : " by " + sets);
    }

    private static String clause(String name, @Nullable Expression value) {
        return value == null ? "" : " " + name + " " + Expressions.print(value);
    }

    private static String lowerCase(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}

package dev.silt.engine.plan;

import dev.silt.engine.type.DataType;
import java.util.List;

/**
 * A step of a physical plan. Nodes refer to their input's columns by position. A column that nothing above reads is
 * never computed, so a plan need not trim its scans or projections.
 *
 * <p>The order that a {@link SortNode}, {@link TopNNode}, {@link ValuesNode} or {@link SeriesNode} gives survives
 * filters, projections and limits, and nothing else.
 */
public sealed interface PlanNode
        permits ScanNode,
                ValuesNode,
                SeriesNode,
                ExternalNode,
                FilterNode,
                ProjectNode,
                JoinNode,
                AggregateNode,
                WindowNode,
                SortNode,
                TopNNode,
                LimitNode,
                UnionAllNode,
                SharedNode {
    /** The types of the output columns. */
    List<DataType> types();

    List<PlanNode> inputs();

    /** How many rows the planner expects. It never affects the answer. */
    double estimatedRows();
}

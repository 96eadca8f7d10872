package dev.silt.engine.join;

import dev.silt.engine.plan.JoinNode;
import dev.silt.engine.plan.JoinNode.Side;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.plan.PlanNode;
import dev.silt.engine.type.DataType;
import java.util.ArrayList;
import java.util.List;

/** A join seen as a probe side and a build side. A <em>pair</em> has the left columns followed by the right ones. */
public final class JoinSides {
    final JoinType type;
    final boolean probesLeft;
    final List<KeyPair> keys;
    final List<DataType> pairTypes;
    final List<DataType> outputTypes;
    private final JoinNode node;
    private final int leftWidth;

    public JoinSides(JoinNode node) {
        this.node = node;
        type = node.type();
        probesLeft = node.build() == Side.RIGHT;
        keys = node.keys().stream()
                .map(key -> probesLeft
                        ? new KeyPair(key.left(), key.right(), key.comparison())
                        : new KeyPair(key.right(), key.left(), key.comparison()))
                .toList();
        pairTypes = new ArrayList<>(node.left().types());
        leftWidth = pairTypes.size();
        pairTypes.addAll(node.right().types());
        outputTypes = node.types();
    }

    public PlanNode probe() {
        return probesLeft ? node.left() : node.right();
    }

    public PlanNode build() {
        return probesLeft ? node.right() : node.left();
    }

    /** Whether an output column comes from an input, as all but a mark do. */
    public boolean isFromInput(int outputColumn) {
        return type.hasRightColumns() || outputColumn < leftWidth;
    }

    public boolean isProbeColumn(int pairColumn) {
        return (pairColumn < leftWidth) == probesLeft;
    }

    /** Where a pair's column is in its own input. */
    public int inputColumn(int pairColumn) {
        return pairColumn < leftWidth ? pairColumn : pairColumn - leftWidth;
    }

    public int pairColumnOfProbe(int column) {
        return probesLeft ? column : leftWidth + column;
    }

    public int pairColumnOfBuild(int column) {
        return probesLeft ? leftWidth + column : column;
    }

    /** The pair's columns on the other side that a key holds equal to this one. */
    public List<Integer> equalColumns(int pairColumn) {
        List<Integer> equal = new ArrayList<>();
        for (KeyPair key : keys) {
            if (!key.nullAware() && pairColumnOfProbe(key.probe()) == pairColumn) {
                equal.add(pairColumnOfBuild(key.build()));
            } else if (!key.nullAware() && pairColumnOfBuild(key.build()) == pairColumn) {
                equal.add(pairColumnOfProbe(key.probe()));
            }
        }
        return equal;
    }

    /** Whether the join may put NULL in this column for want of a match. */
    public boolean pads(int pairColumn) {
        return type.hasRightColumns() && (isProbeColumn(pairColumn) ? tracksBuildRows() : keepsUnmatchedProbeRows());
    }

    /** Whether probe rows without a match have a part in the output. */
    public boolean keepsUnmatchedProbeRows() {
        return switch (type) {
            case INNER, SEMI -> false;
            case LEFT, SINGLE, ANTI, MARK -> probesLeft;
            case RIGHT -> !probesLeft;
            case FULL -> true;
        };
    }

    /** Whether build rows are output after the probe, according to whether they found a match. */
    public boolean tracksBuildRows() {
        return switch (type) {
            case INNER -> false;
            case LEFT, SINGLE, SEMI, ANTI, MARK -> !probesLeft;
            case RIGHT -> probesLeft;
            case FULL -> true;
        };
    }
}

package dev.silt.sql.bind;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.IdentityHashMap;
import org.apache.calcite.rel.RelNode;

/** Bounds a plan as it would be with its views and WITH queries written out, each of which can double it. */
final class PlanSizes {
    private static final int MAX_OPERATORS = 200_000;
    private static final int MAX_HEIGHT = 5000;

    private record Size(long operators, int height) {}

    private final IdentityHashMap<RelNode, Size> sizes = new IdentityHashMap<>();

    void check(RelNode rel) {
        measure(rel, 0);
    }

    private Size measure(RelNode rel, int depth) {
        Size size = depth > MAX_HEIGHT ? new Size(1, 1) : sizes.get(rel);
        if (size == null) {
            long operators = 1;
            int height = 0;
            for (RelNode input : rel.getInputs()) {
                Size below = measure(input, depth + 1);
                operators += below.operators;
                height = Math.max(height, below.height);
            }
            size = new Size(operators, height + 1);
            sizes.put(rel, size);
        }
        if (size.operators > MAX_OPERATORS || depth + size.height > MAX_HEIGHT) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "with its views and WITH queries written out, the query has more than %d steps, or %d in a chain"
                            .formatted(MAX_OPERATORS, MAX_HEIGHT));
        }
        return size;
    }
}

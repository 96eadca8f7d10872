package dev.silt.engine.sort;

import dev.silt.engine.plan.SortKey;
import dev.silt.engine.vector.ValueVector;

/** Compares single rows under a sort key, for the places where sorting whole vectors does not apply. */
public final class RowOrder {
    private RowOrder() {}

    public static int compare(SortKey key, ValueVector left, int leftRow, ValueVector right, int rightRow) {
        boolean leftIsNull = left.isNull(leftRow);
        boolean rightIsNull = right.isNull(rightRow);
        if (leftIsNull || rightIsNull) {
            int nullsLast = Boolean.compare(leftIsNull, rightIsNull);
            return key.nullsFirst() ? -nullsLast : nullsLast;
        }
        return key.descending() ? right.compare(rightRow, left, leftRow) : left.compare(leftRow, right, rightRow);
    }
}

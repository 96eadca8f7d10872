package dev.silt.engine.join;

import dev.silt.engine.plan.JoinKey;

/** A join key, as columns of the probe side and of the build side. */
record KeyPair(int probe, int build, JoinKey.Comparison comparison) {
    boolean nullSafe() {
        return comparison == JoinKey.Comparison.NULL_SAFE;
    }

    boolean nullAware() {
        return comparison == JoinKey.Comparison.NULL_AWARE;
    }
}

package dev.silt.engine.join;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Selections;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.vector.Selection;

/** Probes for the joins that output pairs: inner, outer and single. */
final class PairingProbe extends Relay {
    private final Matcher matcher;
    private final boolean keepsUnmatched;
    private final boolean single;
    /** Empty unless the build rows are tracked. */
    private final boolean[] buildMatched;

    private final Selection matched = new Selection();
    private final Selection unmatched = new Selection();
    private int lastProbeRow;

    PairingProbe(JoinSides sides, Matcher matcher, boolean[] buildMatched, Operator next) {
        super(next);
        this.matcher = matcher;
        this.buildMatched = buildMatched;
        keepsUnmatched = sides.keepsUnmatchedProbeRows();
        single = sides.type == JoinType.SINGLE;
    }

    @Override
    public void push(Chunk probe) {
        Selection candidates = probe.selection();
        if (keepsUnmatched) {
            matched.copyFrom(candidates);
            candidates = matched;
        }
        lastProbeRow = -1;
        if (!matcher.isInPlace()) {
            matcher.matchAll(probe, candidates, this::emitMatches);
        } else if (keepsUnmatched) {
            track(matcher.matchInPlace(probe, candidates));
        } else {
            emitMatches(matcher.matchInPlace(probe, candidates));
        }
        if (keepsUnmatched) {
            unmatched.copyFrom(probe.selection());
            Selections.subtract(unmatched, matched);
            emit(matcher.pad(probe, unmatched, matcher.isInPlace() ? probe.selection() : unmatched));
        }
    }

    private void emitMatches(PairChunk pairs) {
        track(pairs);
        if (single) {
            refuseSecondMatches(pairs);
        }
        emit(pairs);
    }

    private void track(PairChunk pairs) {
        if (buildMatched.length > 0) {
            Matcher.flag(pairs, buildMatched);
        }
    }

    private void refuseSecondMatches(PairChunk pairs) {
        int[] rows = pairs.selection().rows();
        for (int i = 0; i < pairs.selection().count(); i++) {
            if (pairs.probeRow(rows[i]) == lastProbeRow) {
                throw new SiltException(
                        ErrorCode.TOO_MANY_ROWS, "a subquery that is used as a value returned more than one row");
            }
            lastProbeRow = pairs.probeRow(rows[i]);
        }
    }
}

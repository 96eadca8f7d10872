package dev.silt.engine.window;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.vector.Float64Vector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;

/** The functions of a row's place in its partition. */
final class Rankings {
    private Rankings() {}

    static ValueVector rowNumber(Partitions input) {
        Runs partitions = input.partitions();
        Int64Vector result = longs(input);
        for (int row = 0; row < input.rows; row++) {
            result.values()[row] = row - partitions.start(row) + 1L;
        }
        return result;
    }

    static ValueVector rank(Partitions input, boolean dense) {
        Runs partitions = input.partitions();
        Runs peers = input.peers();
        Int64Vector result = longs(input);
        for (int row = 0; row < input.rows; row++) {
            int first = partitions.start(row);
            result.values()[row] = 1L + (dense ? peers.runOf(row) - peers.runOf(first) : peers.start(row) - first);
        }
        return result;
    }

    /** The share of the other rows that come before a row's peers, or of all rows that come up to their end. */
    static ValueVector share(Partitions input, boolean cumulative) {
        Runs partitions = input.partitions();
        Runs peers = input.peers();
        Float64Vector result = new Float64Vector(input.rows);
        for (int row = 0; row < input.rows; row++) {
            int first = partitions.start(row);
            double size = partitions.end(row) - first;
            result.append(
                    cumulative ? (peers.end(row) - first) / size : (peers.start(row) - first) / Math.max(1, size - 1));
        }
        return result;
    }

    static ValueVector tile(Partitions input, Int64Vector bucketCounts) {
        Runs partitions = input.partitions();
        Int64Vector result = longs(input);
        for (int row = 0; row < input.rows; row++) {
            int first = partitions.start(row);
            long buckets = bucketCounts.get(first);
            if (bucketCounts.isNull(first)) {
                result.values()[row] = 0;
                result.setNull(row, true);
                continue;
            }
            if (buckets <= 0) {
                throw new SiltException(ErrorCode.INVALID_VALUE, "the argument of ntile must be greater than zero");
            }
            long size = (long) partitions.end(row) - first;
            long smallBucket = size / buckets;
            long inLargeBuckets = size % buckets * (smallBucket + 1);
            long position = (long) row - first;
            result.values()[row] = position < inLargeBuckets
                    ? position / (smallBucket + 1) + 1
                    : size % buckets + (position - inLargeBuckets) / smallBucket + 1;
        }
        return result;
    }

    private static Int64Vector longs(Partitions input) {
        Int64Vector result = new Int64Vector(input.rows);
        result.reset(input.rows);
        return result;
    }
}

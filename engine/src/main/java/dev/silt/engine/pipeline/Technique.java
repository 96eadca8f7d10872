package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.Arrays;
import java.util.Locale;

/** The techniques that can be switched off for a query. None changes an answer. */
public enum Technique {
    PARALLELISM,
    BLOCK_PRUNING,
    COOPERATIVE_SCANS,
    LATE_DECODING,
    FILTER_REORDERING,
    JOIN_FILTERS,
    MERGE_JOIN,
    DIRECT_JOIN,
    PARTITIONED_JOIN,
    IN_PLACE_PROBE,
    DIRECT_GROUPING,
    DICTIONARY_GROUPING,
    CONSTANT_VECTORS,
    ORDERED_AGGREGATION,
    PARTITIONED_AGGREGATION,
    ROLLED_UP_GROUPING_SETS,
    BLOCK_STATISTICS,
    TOP_N_THRESHOLD,
    DICTIONARY_EXPRESSIONS,
    BOUNDS_HINTS,
    SIMD_FILTERS,
    SIMD_SUMS;

    /** The name that users type, such as {@code join_filters}. */
    public String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Technique named(String name) {
        for (Technique technique : values()) {
            if (technique.name().equalsIgnoreCase(name)) {
                return technique;
            }
        }
        throw new SiltException(
                ErrorCode.INVALID_OPTION,
                "unknown optimization \"%s\"; choose from %s"
                        .formatted(
                                name,
                                Arrays.stream(values())
                                        .map(Technique::publicName)
                                        .toList()));
    }
}

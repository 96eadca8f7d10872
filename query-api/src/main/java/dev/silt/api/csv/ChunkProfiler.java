package dev.silt.api.csv;

import dev.silt.api.spelling.ColumnProfile;
import java.util.Arrays;

/** Looks at every value of a chunk, to learn the types of a new table. */
final class ChunkProfiler extends ChunkWorker {
    private final ColumnProfile[] profiles;

    ChunkProfiler(Dialect dialect, String nullText) {
        super(dialect, nullText);
        profiles = new ColumnProfile[dialect.width()];
    }

    /** Its lines count from the start of the chunk. */
    ColumnProfile profile(int field) {
        return profiles[field];
    }

    @Override
    void startChunk() {
        Arrays.setAll(profiles, _ -> new ColumnProfile());
    }

    @Override
    void row() {
        for (int field = 0; field < profiles.length; field++) {
            if (!isNull(field, false)) {
                profiles[field].addField(data, scanner.start(field), scanner.end(field), scanner.recordLine());
            }
        }
    }
}

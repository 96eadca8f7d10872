package dev.silt.api.csv;

import dev.silt.api.spelling.ColumnProfile;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Pattern;

/** Looks at every value of a chunk, to learn the types of a new table. */
final class ChunkProfiler extends ChunkWorker {
    private static final Pattern TOTAL = Pattern.compile("(?i)\\s*(grand )?totals?:?\\s*");

    private final ColumnProfile[] profiles;
    private int lastLine;
    private int lastLabelStart;
    private int lastLabelEnd;

    ChunkProfiler(Dialect dialect, String nullText) {
        super(dialect, nullText);
        profiles = new ColumnProfile[dialect.width()];
    }

    /** Its lines count from the start of the chunk. */
    ColumnProfile profile(int field) {
        return profiles[field];
    }

    /** The line of the chunk's last row, or 0 if it has none. */
    int lastLine() {
        return lastLine;
    }

    /** Whether that row is labelled as the sum of the others. */
    boolean endsWithTotals() {
        return TOTAL.matcher(new String(data, lastLabelStart, lastLabelEnd - lastLabelStart, StandardCharsets.UTF_8))
                .matches();
    }

    @Override
    void startChunk() {
        lastLine = 0;
        Arrays.setAll(profiles, _ -> new ColumnProfile());
    }

    @Override
    void row() {
        lastLine = scanner.recordLine();
        lastLabelStart = scanner.start(0);
        lastLabelEnd = scanner.end(0);
        for (int field = 0; field < profiles.length; field++) {
            if (!isNull(field, false)) {
                profiles[field].addField(data, scanner.start(field), scanner.end(field), scanner.recordLine());
            }
        }
    }
}

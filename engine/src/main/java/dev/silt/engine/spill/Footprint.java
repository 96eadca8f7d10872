package dev.silt.engine.spill;

/** The most memory that an operator takes at any moment, for rows that take so many bytes by themselves. */
enum Footprint {
    COPY(0),
    SORT(32),
    JOIN(40),
    WINDOW(80);

    private final int workingBytesPerRow;

    Footprint(int workingBytesPerRow) {
        this.workingBytesPerRow = workingBytesPerRow;
    }

    /** Collected rows are there twice while the workers' shares are joined, before the work begins. */
    long of(long bytes, long rows) {
        return bytes + Math.max(bytes, workingBytesPerRow * rows);
    }
}

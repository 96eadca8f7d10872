package dev.silt.engine.spill;

import java.util.List;

/** The parts into which some rows were split. Closing it deletes them. */
record Spools(SpillFile file, List<Spool> parts) implements AutoCloseable {
    private static final int MAX_DEPTH = 8;

    /** Whether splitting a part by hash again may help. It will not if the last split took nothing from it. */
    boolean maySplit(Spool part, int depth) {
        return depth < MAX_DEPTH && part.rows() < whole().rows();
    }

    /** All parts as one. */
    Spool whole() {
        return parts.getFirst()
                .only(parts.stream().flatMap(part -> part.frames().stream()).toList());
    }

    @Override
    public void close() {
        file.close();
    }
}

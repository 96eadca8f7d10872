package dev.silt.trino.client;

import java.net.URI;

/** The row groups from the first to the last, inclusive, of one table at one node's lease. */
public record Part(URI node, String lease, String table, int firstGroup, int lastGroup) {
    public int groupCount() {
        return lastGroup - firstGroup + 1;
    }

    /** One of {@code count} parts that differ in size by at most a group, and together make up this one. */
    public Part piece(int index, int count) {
        return new Part(node, lease, table, boundary(index, count), boundary(index + 1, count) - 1);
    }

    private int boundary(int index, int count) {
        return firstGroup + (int) ((long) groupCount() * index / count);
    }
}

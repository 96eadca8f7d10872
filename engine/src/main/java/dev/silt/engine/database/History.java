package dev.silt.engine.database;

import dev.silt.engine.catalog.Commit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The commits after some version. Links only point forward, and are {@linkplain #cutBefore cut} once no open transaction
 * began before them. Used under the commit lock.
 */
final class History {
    private record Link(Commit commit, History rest) {}

    /** Stands for the objects of a commit, and for those of each of its properties. */
    private static final int OBJECT_BYTES = 512;

    private final long earlierBytes;
    private @Nullable Link next;
    private boolean cut;

    History(long earlierBytes) {
        this.earlierBytes = earlierBytes;
    }

    /** Records a commit at the end, and returns the history after it. */
    History append(Commit commit) {
        long bytes =
                commit.deltaBytes() + OBJECT_BYTES * (1L + commit.properties().size());
        History rest = new History(earlierBytes + bytes);
        next = new Link(commit, rest);
        return rest;
    }

    /** The memory of the commits from here to a later point. */
    long bytesUntil(History later) {
        return later.earlierBytes - earlierBytes;
    }

    void forEach(Consumer<Commit> action) {
        if (cut) {
            throw new IllegalStateException("commits that a transaction needs were given up");
        }
        for (Link link = next; link != null; link = link.rest().next) {
            action.accept(link.commit());
        }
    }

    /**
     * Unlinks the commits from here to a later point. To drop them is not enough: a dead link in the collector's old
     * generation would keep every later commit alive, and each pause would have to copy them.
     */
    void cutBefore(History later) {
        History point = this;
        for (Link link = next; link != null && point.isBefore(later); link = point.next) {
            point.next = null;
            point.cut = true;
            point = link.rest();
        }
    }

    boolean isBefore(History other) {
        return earlierBytes < other.earlierBytes;
    }
}

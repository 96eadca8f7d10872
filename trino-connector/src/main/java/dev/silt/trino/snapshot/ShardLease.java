package dev.silt.trino.snapshot;

import static dev.silt.trino.config.SiltError.SILT_SHARD_UNAVAILABLE;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.client.LeaseDescription;
import dev.silt.trino.client.TableDescription;
import io.trino.spi.TrinoException;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One query's snapshot of one shard. It moves to another node when one fails, until it is {@link #pin pinned} for the
 * first split. From then on a worker may hold rows of it, so it never moves again.
 */
final class ShardLease {
    private record Question(String table, boolean withStatistics) {}

    private record Held(
            URI node, LeaseDescription lease, Future<?> renewing, Map<Question, TableDescription> answers) {}

    private final Cluster cluster;
    private final boolean waitForLatest;
    private final Queue<URI> untried;
    private final List<TrinoException> failures = new ArrayList<>();
    private @Nullable Held held;
    private boolean pinned;
    private volatile boolean closed;

    ShardLease(Cluster cluster, int shard, boolean waitForLatest) {
        this.cluster = cluster;
        this.waitForLatest = waitForLatest;
        untried = new ArrayDeque<>(cluster.candidates(shard));
    }

    List<String> tableNames() {
        return ask(current -> current.lease().tables());
    }

    ShardShare describe(String table, boolean withStatistics) {
        return ask(current -> {
            String id = current.lease().id();
            TableDescription description = current.lease().tables().stream()
                    .filter(name -> NameMatching.fold(name).equals(table))
                    .findFirst()
                    .map(name -> current.answers()
                            .computeIfAbsent(
                                    new Question(name, withStatistics),
                                    _ -> cluster.client().describe(current.node(), id, name, withStatistics)))
                    .orElse(null);
            return new ShardShare(current.node(), id, description);
        });
    }

    /** Takes the last chance to fail over, by asking whether the lease is still there. */
    synchronized void pin() {
        if (!pinned) {
            pinned = ask(current -> {
                cluster.client().renew(current.node(), current.lease().id());
                return true;
            });
        }
    }

    /** Does not wait, since another thread may be waiting for a node. */
    void close() {
        closed = true;
        cluster.inBackground(this::release);
    }

    private synchronized <T> T ask(Function<Held, T> question) {
        while (true) {
            if (closed) {
                throw new TrinoException(SILT_SHARD_UNAVAILABLE, "the query has ended, and with it its leases");
            }
            URI node = held == null ? untried.poll() : held.node();
            if (node == null) {
                throw exhausted();
            }
            try {
                if (held == null) {
                    held = acquire(node);
                }
                return question.apply(held);
            } catch (TrinoException failure) {
                if (pinned || Thread.currentThread().isInterrupted()) {
                    throw failure;
                }
                cluster.noteFailure(node);
                failures.add(failure);
                release();
            }
        }
    }

    private Held acquire(URI node) {
        LeaseDescription lease = cluster.client().lease(node, waitForLatest);
        Future<?> renewing = cluster.repeat(() -> attempt(() -> cluster.client().renew(node, lease.id())));
        return new Held(node, lease, renewing, new HashMap<>());
    }

    private synchronized void release() {
        Held old = held;
        held = null;
        if (old != null) {
            old.renewing().cancel(true);
            cluster.inBackground(() -> attempt(
                    () -> cluster.client().release(old.node(), old.lease().id())));
        }
    }

    private TrinoException exhausted() {
        TrinoException last = failures.getLast();
        List<String> causes = failures.stream().map(Throwable::getMessage).toList();
        return new TrinoException(
                last::getErrorCode, "no node of a shard can serve the query: " + String.join("; ", causes), last);
    }

    private static void attempt(Runnable request) {
        try {
            request.run();
        } catch (TrinoException _) {
            // The lease expires by itself, and any read that still needs it then fails with the cause.
        }
    }
}

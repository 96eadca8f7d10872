package dev.silt.trino.client;

import dev.silt.trino.config.SiltConfig;
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.stream.Collectors;

/** What all queries of a catalog share: its nodes, the client, and threads that wait for them. */
public final class Cluster implements AutoCloseable {
    /** For this long a node that failed is tried last, so that not every query waits for its timeout. */
    private static final Duration SUSPICION = Duration.ofSeconds(30);

    private final SiltConfig config;
    private final NodeClient client;
    private final Map<URI, Long> failedAtNanos = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newThreadPerTaskExecutor(
            Thread.ofVirtual().name("silt-", 0).factory());

    public Cluster(SiltConfig config) {
        this.config = config;
        client = new NodeClient(config);
    }

    public SiltConfig config() {
        return config;
    }

    public NodeClient client() {
        return client;
    }

    public ExecutorService threads() {
        return threads;
    }

    /** A shard's nodes in the order in which to try them. */
    public List<URI> candidates(int shard) {
        long now = System.nanoTime();
        Set<URI> suspects = failedAtNanos.entrySet().stream()
                .filter(failure -> now - failure.getValue() < SUSPICION.toNanos())
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
        return config.shards().get(shard).stream()
                .sorted(Comparator.comparing(suspects::contains))
                .toList();
    }

    public void noteFailure(URI node) {
        failedAtNanos.put(node, System.nanoTime());
    }

    /** Runs a task once in each renewal interval, until the future is cancelled with an interrupt. */
    public Future<?> repeat(Runnable task) {
        return threads.submit(() -> {
            while (!Thread.currentThread().isInterrupted()) {
                Thread.sleep(config.renewalInterval());
                task.run();
            }
            return null;
        });
    }

    /** Starts a task that may as well be dropped once the catalog has shut down. */
    public void inBackground(Runnable task) {
        try {
            threads.execute(task);
        } catch (RejectedExecutionException _) {
            // Whatever leases are left expire by themselves.
        }
    }

    public <T, R> List<R> inParallel(List<T> items, Function<T, R> work) {
        List<CompletableFuture<R>> running = items.stream()
                .map(item -> CompletableFuture.supplyAsync(() -> work.apply(item), threads))
                .toList();
        return running.stream().map(Cluster::join).toList();
    }

    /** Throws what the task threw, so that Trino sees its error code. */
    public static <R> R join(CompletableFuture<R> task) {
        try {
            return task.join();
        } catch (CompletionException wrapper) {
            throw wrapper.getCause() instanceof RuntimeException cause ? cause : wrapper;
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
        client.close();
    }
}

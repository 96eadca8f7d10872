package dev.silt.trino.read;

import static dev.silt.trino.config.SiltError.SILT_SHARD_UNAVAILABLE;

import dev.silt.trino.client.Cluster;
import dev.silt.trino.client.NodeClient;
import dev.silt.trino.client.Part;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import dev.silt.trino.table.Sql;
import io.trino.spi.Page;
import io.trino.spi.TrinoException;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The result of one query at one lease. It is never resumed elsewhere, since another node has another snapshot. */
final class ShardStream implements PageReader {
    private static final int OVERLOADED = 503;
    private static final long LONGEST_PAUSE_MILLIS = 1000;
    private static final int MAX_ERROR_BYTES = 64 << 10;

    private final Cluster cluster;
    private final Part part;
    private final Sql query;
    private final List<SiltColumn> columns;
    private final Future<?> watching;
    private CompletableFuture<HttpResponse<InputStream>> response;
    private boolean closed;
    private volatile @Nullable ArrowStream arrow;
    private volatile @Nullable Long waitingSinceNanos;
    private volatile @Nullable TrinoException loss;

    /** Sends the query at once, so that several shards work while one is read. */
    ShardStream(Cluster cluster, Part part, SiltTable table, List<SiltColumn> columns) {
        this.cluster = cluster;
        this.part = part;
        this.columns = columns;
        query = table.query(columns);
        response = cluster.client().query(part, query.text(), query.parameters());
        watching = cluster.repeat(this::probeIfSilent);
    }

    @Override
    public @Nullable Page next() {
        waitingSinceNanos = System.nanoTime();
        try {
            ArrowStream stream = arrow;
            if (stream == null) {
                stream = new ArrowStream(awaitBody(), columns);
                arrow = stream;
            }
            return stream.next();
        } catch (ExecutionException failure) {
            throw lost(Objects.requireNonNullElse(failure.getCause(), failure));
        } catch (IOException | CancellationException failure) {
            throw lost(failure);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw lost(interrupted);
        } finally {
            waitingSinceNanos = null;
        }
    }

    @Override
    public long bytesReceived() {
        ArrowStream stream = arrow;
        return stream == null ? 0 : stream.bytesRead();
    }

    @Override
    public void close() {
        watching.cancel(true);
        hangUp();
    }

    /** A node that has no free slot has sent nothing yet, and so can be asked again. */
    private InputStream awaitBody() throws IOException, InterruptedException, ExecutionException {
        long deadline = System.nanoTime() + cluster.config().waitTimeout().toNanos();
        for (long pause = 20; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
            HttpResponse<InputStream> answer = currentResponse().get();
            if (answer.statusCode() == 200) {
                return answer.body();
            }
            try (InputStream body = answer.body()) {
                byte[] error = body.readNBytes(MAX_ERROR_BYTES);
                if (answer.statusCode() != OVERLOADED || System.nanoTime() - deadline > 0) {
                    throw NodeClient.refusal(part.node(), answer.statusCode(), error);
                }
            }
            Thread.sleep(Duration.ofMillis(pause + ThreadLocalRandom.current().nextLong(pause)));
            sendAgain();
        }
    }

    private synchronized CompletableFuture<HttpResponse<InputStream>> currentResponse() {
        return response;
    }

    private synchronized void sendAgain() {
        if (closed) {
            throw new CancellationException();
        }
        response = cluster.client().query(part, query.text(), query.parameters());
    }

    /** A slow query and a vanished machine are equally silent, but only the first still renews a lease. */
    private void probeIfSilent() {
        Long since = waitingSinceNanos;
        if (since == null
                || System.nanoTime() - since
                        < cluster.config().renewalInterval().toNanos()) {
            return;
        }
        try {
            cluster.client().renew(part.node(), part.lease());
        } catch (TrinoException failure) {
            loss = failure;
            hangUp();
        }
    }

    private synchronized void hangUp() {
        closed = true;
        response.cancel(true);
        if (response.state() == Future.State.SUCCESS) {
            try {
                response.resultNow().body().close();
            } catch (IOException _) {
                // The connection is gone either way.
            }
        }
    }

    private TrinoException lost(Throwable failure) {
        Throwable cause = Objects.requireNonNullElse(loss, failure);
        return new TrinoException(
                SILT_SHARD_UNAVAILABLE,
                "the rows of table \"%s\" from %s broke off, and a replica cannot continue its snapshot: %s"
                        .formatted(
                                part.table(),
                                part.node(),
                                Objects.requireNonNullElse(
                                        cause.getMessage(), cause.getClass().getSimpleName())),
                cause);
    }
}

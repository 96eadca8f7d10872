package dev.silt.api.http;

import dev.silt.api.serving.Admission;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.health.ThreadDeaths;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.util.BufferUtil;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the queries and imports that run at once, and cancels those whose client has gone. Jetty does not read from a
 * connection while it handles a request, so one thread looks at them all now and then: a quick query pays nothing.
 */
final class RunningRequests implements AutoCloseable {
    private static final long WATCH_MILLIS = 100;
    private static final Duration GRACE = Duration.ofSeconds(2);

    /** Of all running queries together. A body is in memory several times over. */
    private static final long MAX_BODY_BYTES =
            Math.max(Limits.STATEMENT_BYTES, Runtime.getRuntime().maxMemory() / 24);

    /** A request's place, which it must give up before the last byte of its response. */
    final class Slot implements AutoCloseable {
        private final Exchange exchange;
        private final Runnable cancel;
        private long heldBytes;
        private boolean watched;
        private @Nullable Thread waiting;

        private Slot(Exchange exchange, Runnable cancel) {
            this.exchange = exchange;
            this.cancel = cancel;
        }

        /** To be called once the body has been read. */
        synchronized void watchConnection() {
            watched = true;
        }

        /** Counts a body's bytes until the request ends. */
        void hold(int bytes) {
            heldBytes += bytes;
            if (bodyBytes.addAndGet(bytes) > MAX_BODY_BYTES) {
                throw new SiltException(
                        ErrorCode.OVERLOADED, "other large requests hold the memory for this one: try again shortly");
            }
        }

        /** Runs a wait that an interrupt ends. It must touch no file, which an interrupt would close for everyone. */
        void await(Runnable wait) {
            setWaiting(Thread.currentThread());
            try {
                wait.run();
            } finally {
                setWaiting(null);
                Thread.interrupted();
            }
        }

        private synchronized void setWaiting(@Nullable Thread thread) {
            waiting = thread;
        }

        private synchronized void stop() {
            cancel.run();
            if (waiting != null) {
                waiting.interrupt();
            }
        }

        private synchronized void probe() {
            if (!watched) {
                return;
            }
            try {
                int count = exchange.endPoint().fill(BufferUtil.allocate(1));
                if (count < 0) {
                    stop();
                } else if (count > 0) {
                    // That byte began a pipelined request, which its client will repeat on a new connection.
                    exchange.closeConnectionAfterwards();
                }
            } catch (IOException _) {
                stop();
            }
        }

        @Override
        public synchronized void close() {
            watched = false;
            bodyBytes.addAndGet(-heldBytes);
            slots.remove(this);
            admission.leave();
        }
    }

    private final Admission admission;
    private final AtomicLong bodyBytes = new AtomicLong();
    private final Set<Slot> slots = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService watcher = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("silt-http-watcher").daemon().factory());
    private final ScheduledFuture<?> watching;

    RunningRequests(Admission admission, MeterRegistry meters) {
        this.admission = admission;
        Gauge.builder("silt.http.running.requests", slots, Set::size)
                .description("Queries and imports that are running or waiting")
                .register(meters);
        watching = watcher.scheduleWithFixedDelay(
                ThreadDeaths.reporting(() -> slots.forEach(Slot::probe)),
                WATCH_MILLIS,
                WATCH_MILLIS,
                TimeUnit.MILLISECONDS);
    }

    Slot admit(Exchange exchange, Runnable cancel) {
        admission.enter();
        // A long query is silent, not idle. A client that stops reading or sending still times out.
        exchange.request().addIdleTimeoutListener(_ -> false);
        Slot slot = new Slot(exchange, cancel);
        slots.add(slot);
        return slot;
    }

    @Override
    public void close() {
        if (!admission.drain(GRACE)) {
            slots.forEach(Slot::stop);
            admission.drain(GRACE);
        }
        watching.cancel(false);
        watcher.close();
    }
}

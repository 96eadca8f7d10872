package dev.silt.api.http;

import dev.silt.api.serving.Admission;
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
import org.eclipse.jetty.util.BufferUtil;

/**
 * Bounds the queries and imports that run at once, and cancels those whose client has gone. Jetty does not read from a
 * connection while it handles a request, so one thread looks at them all now and then: a quick query pays nothing.
 */
final class RunningRequests implements AutoCloseable {
    private static final long WATCH_MILLIS = 100;
    private static final Duration GRACE = Duration.ofSeconds(2);

    /** A request's place, which it must give up before the last byte of its response. */
    final class Slot implements AutoCloseable {
        private final Exchange exchange;
        private final Runnable cancel;
        private boolean watched;

        private Slot(Exchange exchange, Runnable cancel) {
            this.exchange = exchange;
            this.cancel = cancel;
        }

        /** To be called once the body has been read. */
        synchronized void watchConnection() {
            watched = true;
        }

        private synchronized void probe() {
            if (!watched) {
                return;
            }
            try {
                int count = exchange.endPoint().fill(BufferUtil.allocate(1));
                if (count < 0) {
                    cancel.run();
                } else if (count > 0) {
                    // That byte began a pipelined request, which its client will repeat on a new connection.
                    exchange.closeConnectionAfterwards();
                }
            } catch (IOException _) {
                cancel.run();
            }
        }

        @Override
        public synchronized void close() {
            watched = false;
            slots.remove(this);
            admission.leave();
        }
    }

    private final Admission admission;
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
            slots.forEach(slot -> slot.cancel.run());
            admission.drain(GRACE);
        }
        watching.cancel(false);
        watcher.close();
    }
}

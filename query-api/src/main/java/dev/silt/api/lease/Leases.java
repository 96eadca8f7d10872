package dev.silt.api.lease;

import dev.silt.engine.database.Database;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.health.ThreadDeaths;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** A node's open leases. Each keeps old files and changes alive, so they are few and end unless renewed. */
public final class Leases implements AutoCloseable {
    public static final int MAX_OPEN = 1024;
    public static final Duration DEFAULT_LIFETIME = Duration.ofMinutes(1);
    public static final Duration LONGEST_LIFETIME = Duration.ofMinutes(10);

    private final Map<String, Lease> open = new ConcurrentHashMap<>();
    private final LongSupplier nanoClock;
    private final ScheduledExecutorService reaper = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("silt-leases").daemon().factory());

    public Leases(MeterRegistry meters, LongSupplier nanoClock) {
        this.nanoClock = nanoClock;
        Gauge.builder("silt.leases.open", open, Map::size)
                .description("Snapshots that clients hold under a lease")
                .register(meters);
        var _ = reaper.scheduleWithFixedDelay(ThreadDeaths.reporting(this::endOverdue), 1, 1, TimeUnit.SECONDS);
    }

    public synchronized Lease create(Database database, Duration lifetime) {
        if (open.size() >= MAX_OPEN) {
            throw new SiltException(
                    ErrorCode.OVERLOADED,
                    "%d leases are open already: release some, or try again shortly".formatted(MAX_OPEN));
        }
        Lease lease = new Lease(UUID.randomUUID().toString(), lifetime, database.snapshot(), nanoClock.getAsLong());
        open.put(lease.id(), lease);
        return lease;
    }

    public Lease find(String id) {
        Lease lease = open.get(id);
        if (lease == null || lease.isOverdue(nanoClock.getAsLong())) {
            throw Lease.unknown();
        }
        return lease;
    }

    public Lease renew(String id) {
        Lease lease = find(id);
        lease.renew(nanoClock.getAsLong());
        return lease;
    }

    /** Also stops the statements that run at the lease. It does nothing to a lease that has ended. */
    public void release(String id) {
        Lease lease = open.remove(id);
        if (lease != null) {
            lease.end();
        }
    }

    @Override
    public void close() {
        reaper.close();
        open.keySet().forEach(this::release);
    }

    private void endOverdue() {
        long now = nanoClock.getAsLong();
        open.values().stream().filter(lease -> lease.isOverdue(now)).forEach(lease -> release(lease.id()));
    }
}

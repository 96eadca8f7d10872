package dev.silt.server.node;

import dev.silt.engine.execution.QueryExecutor;
import dev.silt.engine.spill.SpillArea;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.instrumentation.jvm.ProcessMetrics;
import java.util.function.Supplier;

/** The meters of the process, and of the parts that have none of their own. */
final class NodeMetrics implements AutoCloseable {
    private final PrometheusMeterRegistry meters;
    private final JvmGcMetrics collections = new JvmGcMetrics();

    NodeMetrics(PrometheusMeterRegistry meters, HeapShares memory, QueryExecutor executor, SpillArea spillArea) {
        this.meters = meters;
        collections.bindTo(meters);
        new JvmMemoryMetrics().bindTo(meters);
        new JvmThreadMetrics().bindTo(meters);
        // Micrometer's meters of the process break Prometheus's naming rules, and lack resident memory.
        ProcessMetrics.builder().register(meters.getPrometheusRegistry());
        Gauge.builder("silt.build.info", () -> 1)
                .tag("version", Node.version())
                .description("Always 1, with Silt's version as a label")
                .register(meters);

        bytes("silt.cache.budget", "Memory that cached blocks may take", memory::cacheBytes);
        bytes("silt.query.memory", "Memory that running queries have reserved", executor::reservedBytes);
        bytes("silt.query.budget", "Memory that all running queries may reserve", memory::queryBytes);
        Gauge.builder("silt.query.threads", executor::threads)
                .description("Cores that queries may use")
                .register(meters);
        Gauge.builder("silt.query.waiting", executor::waitingQueries)
                .description("Long queries that are waiting for a core")
                .register(meters);
        bytes("silt.spill.size", "Spill files on disk now", spillArea::bytesOnDisk);
        FunctionCounter.builder("silt.spill.written", spillArea, SpillArea::writtenBytes)
                .baseUnit("bytes")
                .description("What queries have spilled")
                .register(meters);
    }

    @Override
    public void close() {
        collections.close();
    }

    private void bytes(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).baseUnit("bytes").description(description).register(meters);
    }
}

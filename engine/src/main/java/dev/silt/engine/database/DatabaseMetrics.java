package dev.silt.engine.database;

import dev.silt.engine.io.DiskSpace;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Table;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.ToLongFunction;

/** The meters of commits, delta trees and the disk. They sum over all tables, so that their labels stay bounded. */
final class DatabaseMetrics {
    final Counter commits;
    final Counter conflicts;

    DatabaseMetrics(Timeline timeline, DiskSpace space, Pins pins, DatabaseOptions options) {
        MeterRegistry meters = options.meters();
        commits = Counter.builder("silt.commits")
                .description("Transactions committed")
                .register(meters);
        conflicts = Counter.builder("silt.conflicts")
                .description("Transactions that lost to an earlier committer")
                .register(meters);
        Gauge.builder("silt.disk.free", space, DiskSpace::freeBytes)
                .baseUnit("bytes")
                .description("Free space on the data folder's disk")
                .register(meters);
        Gauge.builder("silt.disk.full", space, disk -> disk.isShort() ? 1 : 0)
                .description("1 while writes are paused for lack of disk space")
                .register(meters);
        Gauge.builder(
                        "silt.snapshot.oldest",
                        pins,
                        open -> (double) open.oldestAge().toMillis() / 1000)
                .baseUnit("seconds")
                .description("Age of the oldest open query, transaction or backup")
                .register(meters);
        layer("read", timeline, LayeredRows::readEntries, meters);
        layer("write", timeline, rows -> rows.write().entryCount(), meters);
        Gauge.builder("silt.pdt.memory", timeline, line -> sum(line, LayeredRows::deltaBytes))
                .baseUnit("bytes")
                .description("Memory that pending changes take")
                .register(meters);
        Gauge.builder("silt.pdt.budget", options::deltaBytes)
                .baseUnit("bytes")
                .description("Memory of pending changes at which writers wait")
                .register(meters);
        Gauge.builder("silt.storage.row.groups", timeline, line -> sumOfTables(line, Table::rowGroupCount))
                .description("Row groups of all tables")
                .register(meters);
        Gauge.builder("silt.storage.size", timeline, line -> sumOfTables(line, Table::bytesOnDisk))
                .baseUnit("bytes")
                .description("What the row groups of all tables take on disk")
                .register(meters);
    }

    private static void layer(String name, Timeline timeline, ToLongFunction<LayeredRows> size, MeterRegistry meters) {
        Gauge.builder("silt.pdt.entries", timeline, line -> sum(line, size))
                .tag("layer", name)
                .description("Pending changes in a layer of the delta trees")
                .register(meters);
    }

    private static double sum(Timeline timeline, ToLongFunction<LayeredRows> measure) {
        return sumOfTables(
                timeline, table -> table.parts().stream().mapToLong(measure).sum());
    }

    private static double sumOfTables(Timeline timeline, ToLongFunction<Table> measure) {
        return (double)
                timeline.head().catalog().tables().stream().mapToLong(measure).sum();
    }
}

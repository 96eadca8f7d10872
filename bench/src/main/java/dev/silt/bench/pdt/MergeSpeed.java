package dev.silt.bench.pdt;

import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.bench.pdt.SampleTable.Change;
import dev.silt.bench.pdt.ValueMerge.Finding;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.scan.ScanCursor;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A scan of four columns that merges changes by position, beside one that merges the same changes by value. */
final class MergeSpeed {
    private static final List<Double> CHANGED_PERCENTS = List.of(0.1, 1.0, 2.5);
    private static final List<ChangeKind> KINDS = List.of(ChangeKind.INSERT, ChangeKind.DELETE, ChangeKind.UPDATE);
    private static final int WARM_UPS = 10;
    private static final int ROUNDS = 15;

    private final SampleTable table;

    MergeSpeed(SampleTable table) {
        this.table = table;
    }

    static Report newReport() {
        return new Report(
                "Key", "changed, %", "clean", "by position", "linear", "÷ position", "searching", "÷ position");
    }

    /** Commits changes, a third of each kind, which then stay pending. */
    void measure(Database database, Report report) {
        int[] rows = table.shuffledRows();
        List<Change> changes = new ArrayList<>();
        try (Snapshot before = database.snapshot()) {
            for (double percent : CHANGED_PERCENTS) {
                ChangeBatch batch = new ChangeBatch(table.schema());
                while (changes.size() < table.rows() * percent / 100) {
                    changes.add(new Change(KINDS.get(changes.size() % KINDS.size()), rows[changes.size()]));
                    table.append(changes.getLast(), batch);
                }
                database.write(transaction -> transaction.apply(table.name(), batch));
                try (Snapshot after = database.snapshot()) {
                    double[] nanos = race(before.table(table.name()), after.table(table.name()), changes);
                    report.add(
                            table.keyKind(),
                            percent,
                            nanos[0],
                            nanos[1],
                            nanos[2],
                            nanos[2] / nanos[1],
                            nanos[3],
                            nanos[3] / nanos[1]);
                }
            }
        }
    }

    /** Returns the nanoseconds per row: clean, by position, and by value in both ways. */
    private double[] race(Table stored, Table changed, List<Change> changes) {
        ValueMerge byValue = new ValueMerge(table, stored, changes);
        List<Consumer<RowSink>> scans = List.of(
                sink -> scan(stored, sink),
                sink -> scan(changed, sink),
                sink -> byValue.scan(Finding.LINEAR, sink),
                sink -> byValue.scan(Finding.SEARCH, sink));
        long expected = expectedChecksum(changes);
        for (Consumer<RowSink> scan : scans.subList(1, scans.size())) {
            Checksum checksum = new Checksum();
            scan.accept(checksum);
            if (checksum.sum != expected) {
                throw new IllegalStateException("a merge gave wrong rows");
            }
        }
        List<Samples> samples =
                Stream.generate(Samples::new).limit(scans.size()).toList();
        for (int round = -WARM_UPS; round < ROUNDS; round++) {
            for (int index = 0; index < scans.size(); index++) {
                long start = System.nanoTime();
                // The vectors are written all the same; reading them would add the same time to every scan.
                scans.get(index).accept((columns, live) -> {});
                if (round >= 0) {
                    samples.get(index).add(Samples.millisSince(start) * 1e6 / table.rows());
                }
            }
        }
        return samples.stream().mapToDouble(Samples::median).toArray();
    }

    private void scan(Table version, RowSink sink) {
        long[][] values = new long[SampleTable.VALUE_COLUMNS][];
        ScanCursor cursor = new TableScan(version, new ScanRequest(table.valueColumns(), List.of(), false)).cursor();
        while (cursor.nextMorsel() >= 0) {
            while (cursor.nextVector()) {
                for (int column = 0; column < values.length; column++) {
                    values[column] = ((Int64Vector) cursor.column(column)).values();
                }
                sink.accept(values, cursor.selection());
            }
        }
    }

    private long expectedChecksum(List<Change> changes) {
        long sum = 0;
        for (int row = 0; row < table.rows(); row++) {
            sum += Checksum.of(originalRow(2 * row));
        }
        for (Change change : changes) {
            long[] row = originalRow(change.keyNumber());
            sum += change.kind() == ChangeKind.INSERT ? Checksum.of(row) : -Checksum.of(row);
            if (change.kind() == ChangeKind.UPDATE) {
                row[change.updatedColumn()] = change.updatedValue();
                sum += Checksum.of(row);
            }
        }
        return sum;
    }

    private static long[] originalRow(int keyNumber) {
        long[] row = new long[SampleTable.VALUE_COLUMNS];
        for (int column = 0; column < row.length; column++) {
            row[column] = SampleTable.value(keyNumber, column);
        }
        return row;
    }

    /** A sum of a hash of each row, which does not depend on their order. */
    private static final class Checksum implements RowSink {
        private final long[] row = new long[SampleTable.VALUE_COLUMNS];
        private long sum;

        static long of(long[] row) {
            long hash = 1;
            for (long value : row) {
                hash = Long.rotateLeft((hash ^ value) * 0x9E3779B97F4A7C15L, 31);
            }
            return hash;
        }

        @Override
        public void accept(long[][] columns, Selection rows) {
            int[] live = rows.rows();
            for (int i = 0; i < rows.count(); i++) {
                for (int column = 0; column < row.length; column++) {
                    row[column] = columns[column][live[i]];
                }
                sum += of(row);
            }
        }
    }
}

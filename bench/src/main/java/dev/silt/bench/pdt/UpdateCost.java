package dev.silt.bench.pdt;

import dev.silt.bench.measure.Report;
import dev.silt.bench.measure.Samples;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import java.util.ArrayList;
import java.util.List;

/**
 * The cost of a change as one tree grows. The tree is an open transaction's, so the time is that of finding each key's
 * position and of changing the tree, without the log.
 */
final class UpdateCost {
    static final int MAX_ENTRIES = 1_000_000;

    private static final int BATCH = 1000;
    private static final int TIMED_BATCHES = 9;
    private static final int TIMED_SINGLES = 200;
    private static final List<Integer> SIZES = List.of(1000, 20_000, 100_000, MAX_ENTRIES);

    private final SampleTable table;
    private final int[] rows;
    private int entries;

    UpdateCost(SampleTable table) {
        this.table = table;
        rows = table.shuffledRows();
    }

    static Report newReport() {
        List<String> headings = new ArrayList<>(List.of("Key", "change", "batch"));
        SIZES.forEach(size -> headings.add("at " + size));
        return new Report(headings);
    }

    void measure(Database database, Report report) {
        List<ChangeKind> kinds = List.of(ChangeKind.INSERT, ChangeKind.DELETE, ChangeKind.UPDATE);
        for (ChangeKind kind : kinds) {
            warmUp(database, kind);
        }
        for (ChangeKind kind : kinds) {
            List<Object> singles = new ArrayList<>(List.of(table.keyKind(), kind, 1));
            List<Object> batches = new ArrayList<>(List.of(table.keyKind(), kind, BATCH));
            try (Transaction transaction = database.begin()) {
                entries = 0;
                for (int size : SIZES) {
                    while (entries < size) {
                        apply(transaction, kind, Math.min(10 * BATCH, size - entries));
                    }
                    singles.add(medianMicros(transaction, kind, 1, TIMED_SINGLES));
                    batches.add(medianMicros(transaction, kind, BATCH, TIMED_BATCHES));
                }
                if (transaction.table(table.name()).pendingChanges() != entries) {
                    throw new IllegalStateException("the tree does not hold " + entries + " entries");
                }
            }
            report.add(singles);
            report.add(batches);
        }
    }

    private void warmUp(Database database, ChangeKind kind) {
        try (Transaction transaction = database.begin()) {
            entries = 0;
            for (int i = 0; i < 20_000; i++) {
                apply(transaction, kind, i % 200 == 0 ? BATCH : 1);
            }
        }
    }

    private double medianMicros(Transaction transaction, ChangeKind kind, int batchSize, int batches) {
        Samples samples = new Samples();
        for (int i = 0; i < batches; i++) {
            samples.add(1000 * apply(transaction, kind, batchSize) / batchSize);
        }
        return samples.median();
    }

    /** Changes rows that were not changed before, and returns the milliseconds that it took. */
    private double apply(Transaction transaction, ChangeKind kind, int count) {
        ChangeBatch batch = new ChangeBatch(table.schema());
        for (int i = 0; i < count; i++) {
            table.append(new SampleTable.Change(kind, rows[entries++]), batch);
        }
        long start = System.nanoTime();
        transaction.apply(table.name(), batch);
        return Samples.millisSince(start);
    }
}

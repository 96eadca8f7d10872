package dev.silt.engine.database;

import dev.silt.engine.buffer.BufferManager;
import dev.silt.engine.buffer.RelevancePolicy;
import dev.silt.engine.buffer.ScanScheduler;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.Store;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Keys;
import dev.silt.engine.vector.ValueVector;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ObjIntConsumer;

/**
 * The result of checking a data folder without changing it: every checksum, that every block decodes, and that each
 * table's rows, with their pending changes, are complete and in order.
 *
 * @param tornBytes what an unfinished commit has left at the end of the log. That is no damage: a start drops it
 * @param problems empty if the folder is sound
 */
public record Verification(int tables, long rows, long tornBytes, List<String> problems) {
    private static final long CACHE_BYTES = 32L << 20;

    /** Refuses a folder that is in use, since a server deletes files as it goes. */
    public static Verification of(FileSystem files, Path directory) {
        DataFolder folder = new DataFolder(directory);
        try (Closeable _ = lockIfPossible(files, folder)) {
            return ofLocked(files, folder);
        } catch (IOException cause) {
            throw FileFormat.failed("read the data folder " + directory, cause);
        }
    }

    /** For a caller that holds the folder's lock. */
    public static Verification ofLocked(FileSystem files, DataFolder folder) throws IOException {
        if (!files.exists(folder.manifest()) && files.list(folder.log()).isEmpty()) {
            throw new SiltException(ErrorCode.NOT_FOUND, folder.root() + " is not a data folder of Silt");
        }
        MeterRegistry meters = new SimpleMeterRegistry();
        BufferManager buffers = new BufferManager(CACHE_BYTES, new RelevancePolicy(), meters);
        Store store = new Store(files, folder.tables(), buffers, new ScanScheduler(buffers, meters));
        StoredState state;
        try {
            state = new StoredState(folder, store, DatabaseOptions.defaults().writeLayerEntries());
        } catch (SiltException failure) {
            return new Verification(0, 0, 0, checkEachFile(store, damageOf(failure)));
        }
        state.catalog().labelFiles();
        List<String> problems = new ArrayList<>();
        Set<DataFile> damaged = new HashSet<>();
        for (DataFile file : new LinkedHashSet<>(state.files)) {
            try {
                file.verify();
            } catch (SiltException failure) {
                problems.add(damageOf(failure));
                damaged.add(file);
            }
        }
        long rows = 0;
        for (Table table : state.catalog().tables()) {
            rows += table.rowCount();
            if (table.files().noneMatch(damaged::contains)) {
                checkRows(table, problems);
            }
        }
        long tornBytes = files.size(state.logEnd.file()) - state.logEnd.end();
        return new Verification(state.catalog().tables().size(), rows, tornBytes, problems);
    }

    private static Closeable lockIfPossible(FileSystem files, DataFolder folder) throws IOException {
        try {
            return files.exists(folder.lockFile()) ? folder.lock(files) : () -> {};
        } catch (FileSystemException readOnly) {
            // Such as a mounted snapshot of a volume.
            return () -> {};
        }
    }

    private static String damageOf(SiltException failure) {
        if (failure.code() != ErrorCode.CORRUPT_DATA && failure.code() != ErrorCode.STORAGE_FAILURE) {
            throw failure;
        }
        return failure.getMessage();
    }

    /** Without the catalog, it is unknown which files are in use, and for which table. */
    private static List<String> checkEachFile(Store store, String firstProblem) throws IOException {
        List<String> problems = new ArrayList<>(List.of(firstProblem));
        for (Path file : store.files().list(store.directory())) {
            long number = FileFormat.ROW_GROUP.numberOf(file);
            if (number >= 0 && !firstProblem.contains(file.toString())) {
                try {
                    DataFile.open(store, number, null).verify();
                } catch (SiltException failure) {
                    problems.add(damageOf(failure));
                }
            }
        }
        return problems;
    }

    private static void checkRows(Table table, List<String> problems) {
        try {
            for (LayeredRows part : table.parts()) {
                OrderCheck order = new OrderCheck(part);
                for (int segment = 0; segment < part.segments().size(); segment++) {
                    new TableScan(part, new ScanRequest(part.columns(), List.of(), true), segment, segment + 1)
                            .forEachDense(order);
                }
                if (order.rows != table.rowCount()) {
                    throw new IllegalStateException("it has %d rows, not %d".formatted(order.rows, table.rowCount()));
                }
            }
        } catch (RuntimeException failure) {
            problems.add("table \"%s\" is inconsistent (%s); restore it from a backup"
                    .formatted(table.schema().name(), failure.getMessage()));
        }
    }

    /** Counts rows, and fails unless their keys rise. */
    private static final class OrderCheck implements ObjIntConsumer<ValueVector[]> {
        private final int[] keySlots;
        private final ValueVector[] lastKey;
        long rows;

        OrderCheck(LayeredRows part) {
            keySlots = part.sortColumns().stream()
                    .mapToInt(column -> Column.slotOf(part.columns(), column.id()))
                    .toArray();
            lastKey = Column.vectorsFor(part.sortColumns());
        }

        @Override
        public void accept(ValueVector[] vectors, int count) {
            ValueVector[] keys = new ValueVector[keySlots.length];
            for (int slot = 0; slot < keys.length; slot++) {
                keys[slot] = vectors[keySlots[slot]];
            }
            for (int row = 0; row < count; row++, rows++) {
                if (rows > 0 && Keys.compare(row == 0 ? lastKey : keys, Math.max(0, row - 1), keys, row) >= 0) {
                    throw new IllegalStateException("row " + rows + " is out of order");
                }
            }
            for (int slot = 0; slot < keys.length && count > 0; slot++) {
                lastKey[slot].reset(0);
                lastKey[slot].appendFrom(keys[slot], count - 1);
            }
        }
    }
}

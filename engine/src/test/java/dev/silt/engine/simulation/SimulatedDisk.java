package dev.silt.engine.simulation;

import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.WritableFile;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** A disk in memory that fills up, fails, knows what has been synced, and can lose the rest as a power cut does. */
public final class SimulatedDisk implements FileSystem {
    /** Thrown by the operation during which the power fails, and by all later ones. */
    public static final class PowerCut extends RuntimeException {}

    /** A change to a directory that is not yet durable. Each may survive or not, whatever the others do. */
    private record Pending(Path removed, Path added, SimulatedFile contents) {}

    private static final long TOTAL_BYTES = 1L << 20;

    private final Map<Path, SimulatedFile> visible = new TreeMap<>();
    private final Map<Path, SimulatedFile> durable = new TreeMap<>();
    private final List<Pending> pending = new ArrayList<>();
    private final Set<Path> locks = new HashSet<>();
    private long operationsUntilCut = Long.MAX_VALUE;
    private long operationsUntilError = Long.MAX_VALUE;
    private int errorsInARow;
    private long readsUntilError = Long.MAX_VALUE;
    private long capacity = Long.MAX_VALUE;
    private boolean announcesSpace;
    private int faults;

    /** Files and directories whose syncs do nothing, to show that the tests would notice a missing one. */
    public volatile Predicate<Path> ignoresSyncOf = _ -> false;

    public volatile Predicate<Path> failsSyncOf = _ -> false;

    public volatile Runnable beforeSync = () -> {};

    public synchronized void cutPowerAfter(long operations) {
        operationsUntilCut = operations;
    }

    /** Makes some of the operations that change the disk fail. */
    public synchronized void failAfter(long operations, int count) {
        operationsUntilError = operations;
        errorsInARow = count;
    }

    public synchronized void failReadAfter(long reads) {
        readsUntilError = reads;
    }

    /** Leaves so many bytes free. Unless that is {@code announced}, only failing writes show it, as under a quota. */
    public synchronized void leaveFree(long bytes, boolean announced) {
        capacity = usedBytes() + bytes;
        announcesSpace = announced;
    }

    /** Ends every fault but a power cut. */
    public synchronized void heal() {
        capacity = Long.MAX_VALUE;
        errorsInARow = 0;
        readsUntilError = Long.MAX_VALUE;
    }

    /** Whether an operation has failed, or the disk has been said to be full: only then may a caller fail. */
    public synchronized boolean hasShownFault() {
        return faults > 0;
    }

    /** What a restart finds after the process was killed: everything, but no more durable than it was. */
    public synchronized SimulatedDisk afterKill() {
        SimulatedDisk next = successor();
        next.visible.putAll(visible);
        next.durable.putAll(durable);
        next.pending.addAll(pending);
        return next;
    }

    /** What a restart finds after a power cut. */
    public synchronized SimulatedDisk afterPowerCut(Random random) {
        pending.stream().filter(_ -> random.nextBoolean()).forEach(change -> applyTo(durable, change));
        SimulatedDisk next = successor();
        durable.forEach((path, old) -> next.durable.put(path, old.afterPowerCut(random)));
        next.visible.putAll(next.durable);
        return next;
    }

    public synchronized List<Path> files() {
        return List.copyOf(visible.keySet());
    }

    public synchronized long usedBytes() {
        return visible.values().stream().mapToLong(file -> file.length).sum();
    }

    public synchronized byte[] bytesOf(Path file) {
        return Arrays.copyOf(visible.get(file).bytes, visible.get(file).length);
    }

    /** Gives a file these bytes, durably. */
    public synchronized void put(Path file, byte[] bytes) {
        SimulatedFile contents = new SimulatedFile();
        contents.write(0, bytes, 0, bytes.length);
        contents.synced(bytes);
        visible.put(file, contents);
        durable.put(file, contents);
    }

    public synchronized void flipByte(Path file, int position) {
        visible.get(file).bytes[position] ^= 0x10;
    }

    @Override
    public void createDirectories(Path directory) {}

    @Override
    public synchronized Space space(Path directory) {
        if (!announcesSpace || capacity == Long.MAX_VALUE) {
            return new Space(TOTAL_BYTES, Long.MAX_VALUE);
        }
        faults++;
        return new Space(TOTAL_BYTES, Math.max(0, capacity - usedBytes()));
    }

    @Override
    public synchronized List<Path> list(Path directory) {
        return visible.keySet().stream()
                .filter(file -> directory.equals(file.getParent()))
                .toList();
    }

    @Override
    public synchronized boolean exists(Path path) {
        return visible.containsKey(path);
    }

    @Override
    public synchronized long size(Path file) throws IOException {
        return contents(file).length;
    }

    @Override
    public synchronized void read(Path file, long position, byte[] target, int length) throws IOException {
        if (readsUntilError-- == 0) {
            throw fault("Input/output error");
        }
        if (position + length > contents(file).length) {
            throw new EOFException(file.toString());
        }
        System.arraycopy(contents(file).bytes, (int) position, target, 0, length);
    }

    @Override
    public synchronized WritableFile append(Path file) throws IOException {
        operate();
        if (!exists(file)) {
            change(new Pending(null, file, new SimulatedFile()));
        }
        return new Output(file, contents(file));
    }

    @Override
    public synchronized void rename(Path source, Path target) throws IOException {
        operate();
        change(new Pending(source, target, contents(source)));
    }

    @Override
    public synchronized void delete(Path file) throws IOException {
        operate();
        if (exists(file)) {
            change(new Pending(file, null, null));
        }
    }

    @Override
    public synchronized void syncDirectory(Path directory) throws IOException {
        operate();
        Predicate<Pending> inside =
                change -> directory.equals((change.added() == null ? change.removed() : change.added()).getParent());
        if (!ignoresSyncOf.test(directory)) {
            pending.stream().filter(inside).forEach(change -> applyTo(durable, change));
            pending.removeIf(inside);
        }
    }

    @Override
    public synchronized Closeable tryLock(Path file) {
        return locks.add(file) ? () -> locks.remove(file) : null;
    }

    private SimulatedDisk successor() {
        SimulatedDisk next = new SimulatedDisk();
        next.ignoresSyncOf = ignoresSyncOf;
        operationsUntilCut = -1;
        return next;
    }

    private SimulatedFile contents(Path file) throws IOException {
        SimulatedFile contents = visible.get(file);
        if (contents == null) {
            throw new NoSuchFileException(file.toString());
        }
        return contents;
    }

    private void change(Pending change) {
        applyTo(visible, change);
        pending.add(change);
    }

    private static void applyTo(Map<Path, SimulatedFile> directory, Pending change) {
        if (change.removed() != null) {
            directory.remove(change.removed());
        }
        if (change.added() != null) {
            directory.put(change.added(), change.contents());
        }
    }

    private void operate() throws IOException {
        if (--operationsUntilCut < 0) {
            throw new PowerCut();
        }
        if (--operationsUntilError < 0 && errorsInARow-- > 0) {
            throw fault("Input/output error");
        }
    }

    private IOException fault(String message) {
        faults++;
        return new IOException(message);
    }

    private final class Output implements WritableFile {
        private final Path path;
        private final SimulatedFile file;

        Output(Path path, SimulatedFile file) {
            this.path = path;
            this.file = file;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            synchronized (SimulatedDisk.this) {
                // A write that fails has often written a part.
                add(bytes, offset, length / 2);
                add(bytes, offset + length / 2, length - length / 2);
            }
        }

        @Override
        public void overwrite(long position, byte[] bytes) throws IOException {
            synchronized (SimulatedDisk.this) {
                operate();
                file.write((int) position, bytes, 0, bytes.length);
            }
        }

        @Override
        public void truncate(long length) throws IOException {
            synchronized (SimulatedDisk.this) {
                operate();
                file.length = (int) length;
            }
        }

        @Override
        public void sync() throws IOException {
            byte[] written;
            synchronized (SimulatedDisk.this) {
                written = file.writable();
            }
            beforeSync.run();
            synchronized (SimulatedDisk.this) {
                try {
                    operate();
                    if (failsSyncOf.test(path)) {
                        throw fault("sync failed");
                    }
                } catch (IOException failure) {
                    file.failSync();
                    throw failure;
                }
                if (!ignoresSyncOf.test(path)) {
                    file.synced(written);
                }
            }
        }

        @Override
        public void close() {}

        private void add(byte[] bytes, int offset, int length) throws IOException {
            operate();
            int fitting = capacity == Long.MAX_VALUE ? length : Math.clamp(capacity - usedBytes(), 0, length);
            file.write(file.length, bytes, offset, fitting);
            if (fitting < length) {
                throw fault("No space left on device");
            }
        }
    }
}

package dev.silt.engine.database;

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

/** A disk in memory that knows what has been synced, and can lose the rest as a power cut does. */
final class SimulatedDisk implements FileSystem {
    /** Thrown by the operation during which the power fails, and by all later ones. */
    static final class PowerCut extends RuntimeException {}

    private static final class Contents {
        byte[] bytes = {};
        int length;
        byte[] synced = {};
    }

    /** Changes to a directory that are not yet durable. Each may survive or not, whatever the others do. */
    private record Pending(Path removed, Path added, Contents contents) {}

    private final Map<Path, Contents> visible = new TreeMap<>();
    private final Map<Path, Contents> durable = new TreeMap<>();
    private final List<Pending> pending = new ArrayList<>();
    private final Set<Path> locks = new HashSet<>();
    private long operationsUntilCut = Long.MAX_VALUE;
    private long operationsUntilError = Long.MAX_VALUE;
    private int errorsInARow;

    /** Files and directories whose syncs do nothing, to show that the tests would notice a missing one. */
    Predicate<Path> ignoresSyncOf = _ -> false;

    Runnable beforeSync = () -> {};

    synchronized void cutPowerAfter(long operations) {
        operationsUntilCut = operations;
    }

    /** Makes some operations fail, as on a full or faulty disk. */
    synchronized void failAfter(long operations, int count) {
        operationsUntilError = operations;
        errorsInARow = count;
    }

    /** What a restart finds after the process was killed: everything, but no more durable than it was. */
    synchronized SimulatedDisk afterKill() {
        SimulatedDisk next = new SimulatedDisk();
        next.visible.putAll(visible);
        next.durable.putAll(durable);
        next.pending.addAll(pending);
        next.ignoresSyncOf = ignoresSyncOf;
        operationsUntilCut = -1;
        return next;
    }

    /** What a restart finds after a power cut. */
    synchronized SimulatedDisk afterPowerCut(Random random) {
        pending.stream().filter(_ -> random.nextBoolean()).forEach(this::makeDurable);
        SimulatedDisk next = new SimulatedDisk();
        durable.forEach((path, old) -> {
            Contents survivor = new Contents();
            survivor.bytes = survivingBytes(old, random);
            survivor.length = survivor.bytes.length;
            survivor.synced = survivor.bytes.clone();
            next.visible.put(path, survivor);
            next.durable.put(path, survivor);
        });
        next.ignoresSyncOf = ignoresSyncOf;
        operationsUntilCut = -1;
        return next;
    }

    synchronized List<Path> files() {
        return List.copyOf(visible.keySet());
    }

    synchronized void flipByte(Path file, int position) {
        visible.get(file).bytes[position] ^= 0x10;
    }

    @Override
    public void createDirectories(Path directory) {}

    @Override
    public synchronized List<Path> list(Path directory) {
        return files().stream()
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
        if (position + length > contents(file).length) {
            throw new EOFException(file.toString());
        }
        System.arraycopy(contents(file).bytes, (int) position, target, 0, length);
    }

    @Override
    public synchronized WritableFile append(Path file) throws IOException {
        operate();
        if (!exists(file)) {
            change(new Pending(null, file, new Contents()));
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
            pending.stream().filter(inside).forEach(this::makeDurable);
            pending.removeIf(inside);
        }
    }

    @Override
    public synchronized Closeable tryLock(Path file) {
        return locks.add(file) ? () -> locks.remove(file) : null;
    }

    private static byte[] survivingBytes(Contents file, Random random) {
        if (file.length <= file.synced.length) {
            return random.nextBoolean() ? file.synced : Arrays.copyOf(file.bytes, file.length);
        }
        int unsynced = file.length - file.synced.length;
        byte[] bytes = Arrays.copyOf(
                file.bytes, random.nextBoolean() ? file.length : file.synced.length + random.nextInt(unsynced));
        if (bytes.length > file.synced.length && random.nextBoolean()) {
            // Sectors reach the disk in any order, so a hole may lie before intact bytes.
            int hole = random.nextInt(file.synced.length, bytes.length);
            Arrays.fill(bytes, hole, Math.min(bytes.length, hole + 64), (byte) 0);
        }
        return bytes;
    }

    private Contents contents(Path file) throws IOException {
        Contents contents = visible.get(file);
        if (contents == null) {
            throw new NoSuchFileException(file.toString());
        }
        return contents;
    }

    private void change(Pending change) {
        applyTo(visible, change);
        pending.add(change);
    }

    private void makeDurable(Pending change) {
        applyTo(durable, change);
    }

    private static void applyTo(Map<Path, Contents> directory, Pending change) {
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
            throw new IOException("No space left on device");
        }
    }

    private final class Output implements WritableFile {
        private final Path path;
        private final Contents file;

        Output(Path path, Contents file) {
            this.path = path;
            this.file = file;
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            synchronized (SimulatedDisk.this) {
                // A write that fails has often written a part.
                operate();
                add(bytes, offset, length / 2);
                operate();
                add(bytes, offset + length / 2, length - length / 2);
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
                written = Arrays.copyOf(file.bytes, file.length);
            }
            beforeSync.run();
            synchronized (SimulatedDisk.this) {
                operate();
                if (!ignoresSyncOf.test(path)) {
                    file.synced = written;
                }
            }
        }

        @Override
        public void close() {}

        private void add(byte[] bytes, int offset, int length) {
            if (file.length + length > file.bytes.length) {
                file.bytes = Arrays.copyOf(file.bytes, 2 * (file.length + length));
            }
            System.arraycopy(bytes, offset, file.bytes, file.length, length);
            file.length += length;
        }
    }
}

package dev.silt.engine.io;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The real disk. It avoids reading and writing through a FileChannel, which an interrupt would close. */
public final class LocalFileSystem implements FileSystem {
    // Closing any descriptor of a file drops the process's lock on it, so a second attempt must not open it.
    private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

    private final DirectReader directReader = new DirectReader();

    /** Without {@code directReads}, large reads go through the page cache too. */
    public LocalFileSystem(boolean directReads) {
        if (!directReads) {
            directReader.giveUp();
        }
    }

    @Override
    public void createDirectories(Path directory) throws IOException {
        Path parent = directory.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(directory)) {
            createDirectories(parent);
            Files.createDirectories(directory);
            syncDirectory(parent);
        }
    }

    @Override
    public Space space(Path directory) {
        // Unlike a FileStore, this does not read the table of mounts.
        File disk = directory.toFile();
        long total = disk.getTotalSpace();
        return total == 0 ? Space.UNKNOWN : new Space(total, disk.getUsableSpace());
    }

    @Override
    public List<Path> list(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.sorted().toList();
        } catch (NoSuchFileException missing) {
            return List.of();
        }
    }

    @Override
    public boolean exists(Path path) {
        return Files.exists(path, LinkOption.NOFOLLOW_LINKS);
    }

    @Override
    public long size(Path file) throws IOException {
        return Files.size(file);
    }

    @Override
    public void read(Path file, long position, byte[] target, int length) throws IOException {
        try (RandomAccessFile input = new RandomAccessFile(file.toFile(), "r")) {
            input.seek(position);
            input.readFully(target, 0, length);
        }
    }

    @Override
    public void readUncached(Path file, long position, byte[] target, int length) throws IOException {
        if (!directReader.read(file, position, target, length)) {
            // A refusal looks like any other error. It was one if an ordinary read succeeds.
            read(file, position, target, length);
            directReader.giveUp();
        }
    }

    @Override
    public WritableFile append(Path file) throws IOException {
        RandomAccessFile output = new RandomAccessFile(file.toFile(), "rw");
        output.seek(output.length());
        return new WritableFile() {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                output.write(bytes, offset, length);
            }

            @Override
            public void overwrite(long position, byte[] bytes) throws IOException {
                long end = output.getFilePointer();
                output.seek(position);
                output.write(bytes);
                output.seek(end);
            }

            @Override
            public void truncate(long length) throws IOException {
                output.setLength(length);
                output.seek(length);
            }

            @Override
            public void sync() throws IOException {
                output.getFD().sync();
            }

            @Override
            public void close() throws IOException {
                output.close();
            }
        };
    }

    @Override
    public void rename(Path source, Path target) throws IOException {
        Files.move(source, target, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void delete(Path file) throws IOException {
        Files.deleteIfExists(file);
    }

    @Override
    public void syncDirectory(Path directory) throws IOException {
        try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ)) {
            channel.force(true);
        }
    }

    @Override
    public @Nullable Closeable tryLock(Path file) throws IOException {
        Path identity = file.resolveSibling(".").toRealPath().resolve(file.getFileName());
        if (!LOCKED.add(identity)) {
            return null;
        }
        boolean locked = false;
        try {
            FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            locked = channel.tryLock() != null;
            if (!locked) {
                channel.close();
                return null;
            }
            return () -> {
                channel.close();
                LOCKED.remove(identity);
            };
        } finally {
            if (!locked) {
                LOCKED.remove(identity);
            }
        }
    }
}

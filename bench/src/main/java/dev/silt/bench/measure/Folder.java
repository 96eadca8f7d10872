package dev.silt.bench.measure;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A working folder, which is deleted on closing unless it was kept. */
public record Folder(Path path) implements AutoCloseable {
    public static Folder createIn(Path parent) throws IOException {
        return new Folder(Files.createTempDirectory(Files.createDirectories(parent), "work-"));
    }

    public static void copy(Path source, Path target) throws IOException {
        for (Path file : walk(source)) {
            Files.copy(file, target.resolve(source.relativize(file)));
        }
    }

    /** A file that is deleted meanwhile counts as empty. */
    public static long bytesIn(Path folder) {
        File[] entries = folder.toFile().listFiles();
        long bytes = entries == null ? folder.toFile().length() : 0;
        for (int index = 0; entries != null && index < entries.length; index++) {
            bytes += bytesIn(entries[index].toPath());
        }
        return bytes;
    }

    public static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            for (Path file : walk(folder).reversed()) {
                Files.delete(file);
            }
        }
    }

    /** Moves the finished folder into place, so that an interrupted run leaves nothing there that looks complete. */
    public void keepAs(Path target) throws IOException {
        delete(target);
        Files.move(path, target);
    }

    @Override
    public void close() throws IOException {
        delete(path);
    }

    private static List<Path> walk(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.toList();
        }
    }
}

package dev.silt.api.access;

import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** A value that is read from files, and read again at the first use after one of them has changed. */
final class Reloading<T> {
    /** A read can also fail for a passing reason, such as a lack of file handles. */
    private static final long RETRY_NANOS = 10_000_000_000L;

    private record Loaded<T>(List<String> stamps, T value, boolean failed, long atNanos) {
        boolean holdsFor(List<String> present) {
            return stamps.equals(present) && (!failed || System.nanoTime() - atNanos < RETRY_NANOS);
        }
    }

    private final List<Path> files;
    private final Supplier<T> reader;
    private final BiFunction<T, SiltException, T> fallback;
    private volatile Loaded<T> loaded;

    /** The fallback gets the previous value when any read but the first fails. */
    Reloading(List<Path> files, Supplier<T> reader, BiFunction<T, SiltException, T> fallback) {
        this.files = files;
        this.reader = reader;
        this.fallback = fallback;
        loaded = new Loaded<>(stamps(), reader.get(), false, System.nanoTime());
    }

    T get() {
        Loaded<T> current = loaded;
        return current.holdsFor(stamps()) ? current.value : reload();
    }

    private synchronized T reload() {
        // Taken before the read, so that a change during it is seen next time.
        List<String> stamps = stamps();
        if (!loaded.holdsFor(stamps)) {
            try {
                loaded = new Loaded<>(stamps, reader.get(), false, System.nanoTime());
            } catch (SiltException failure) {
                loaded = new Loaded<>(stamps, fallback.apply(loaded.value, failure), true, System.nanoTime());
            }
        }
        return loaded.value;
    }

    private List<String> stamps() {
        return files.stream().map(Reloading::stamp).toList();
    }

    private static String stamp(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return "%s %s %d %b"
                    .formatted(
                            attributes.fileKey(),
                            attributes.lastModifiedTime(),
                            attributes.size(),
                            Files.isReadable(file));
        } catch (IOException _) {
            return "absent";
        }
    }
}

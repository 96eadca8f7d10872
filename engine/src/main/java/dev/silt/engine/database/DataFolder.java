package dev.silt.engine.database;

import dev.silt.engine.catalog.Manifest;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileSystem;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** Where things lie in a data folder. */
public record DataFolder(Path root) {
    public Path manifest() {
        return Manifest.pathIn(root);
    }

    public Path log() {
        return root.resolve("log");
    }

    public Path tables() {
        return root.resolve("tables");
    }

    public Path lockFile() {
        return root.resolve("silt.lock");
    }

    /** Keeps every other process out, until the result is closed. */
    public Closeable lock(FileSystem files) throws IOException {
        Closeable lock = files.tryLock(lockFile());
        if (lock == null) {
            throw new SiltException(
                    ErrorCode.IN_USE, "another Silt is using " + root + "; stop it, or choose another data folder");
        }
        return lock;
    }
}

package dev.silt.engine.backup;

import dev.silt.engine.database.DataFolder;
import dev.silt.engine.database.Verification;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.DurableOutput;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.FileSystem;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Fills an empty folder from an archive. The manifest comes last, so a server refuses a folder that is half done. */
public final class Restore {
    private final FileSystem files;
    private final Path archive;
    private final DataFolder folder;
    private final List<Path> written = new ArrayList<>();

    private Restore(FileSystem files, Path archive, DataFolder folder) {
        this.files = files;
        this.archive = archive;
        this.folder = folder;
    }

    /** Returns once the folder is durable and verified. After a failure, what it wrote is gone. */
    public static Verification run(FileSystem files, Path archive, Path directory) {
        try (ZipFile zip = Archive.open(archive)) {
            return new Restore(files, archive, new DataFolder(directory)).fill(zip);
        } catch (ZipException | EOFException malformed) {
            throw Archive.refusal(archive, String.valueOf(malformed.getMessage()));
        } catch (IOException cause) {
            throw FileFormat.failed("restore " + archive + " to " + directory, cause);
        }
    }

    private Verification fill(ZipFile zip) throws IOException {
        requireEmpty();
        files.createDirectories(folder.root());
        try (Closeable _ = folder.lock(files)) {
            requireEmpty();
            try {
                unpack(zip);
                Verification verification = Verification.ofLocked(files, folder);
                if (!verification.problems().isEmpty()) {
                    throw Archive.refusal(
                            archive, verification.problems().getFirst().replace(FileFormat.CURE, ""));
                }
                if (verification.tornBytes() > 0) {
                    throw Archive.refusal(archive, "the end of its log is damaged");
                }
                return verification;
            } catch (IOException | RuntimeException failure) {
                for (Path path : written.reversed()) {
                    files.delete(path);
                }
                throw failure;
            }
        }
    }

    private void requireEmpty() throws IOException {
        for (Path found : files.list(folder.root())) {
            // A new volume has lost+found.
            if (!found.equals(folder.lockFile()) && !found.endsWith("lost+found")) {
                throw new SiltException(
                        ErrorCode.ALREADY_EXISTS,
                        folder.root() + " is not empty: restore to a new folder, or move its contents away");
            }
        }
    }

    private void unpack(ZipFile zip) throws IOException {
        for (Path directory : List.of(folder.log(), folder.tables())) {
            written.add(directory);
            files.createDirectories(directory);
            for (ZipEntry entry :
                    zip.stream().sorted(Comparator.comparing(ZipEntry::getName)).toList()) {
                Path path = folder.root().resolve(entry.getName());
                if (directory.equals(path.getParent())) {
                    extract(zip, entry, path);
                }
            }
            files.syncDirectory(directory);
        }
        extract(zip, zip.getEntry(String.valueOf(folder.manifest().getFileName())), folder.manifest());
        files.syncDirectory(folder.root());
    }

    private void extract(ZipFile zip, ZipEntry entry, Path path) throws IOException {
        written.add(path);
        try (InputStream input = zip.getInputStream(entry)) {
            if (DurableOutput.write(files, path, input::transferTo) != entry.getSize()) {
                throw Archive.refusal(archive, entry.getName() + " has the wrong size");
            }
        }
    }
}

package dev.silt.engine.backup;

import dev.silt.engine.database.DataFolder;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.FolderImage;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** A backup is a ZIP archive of a data folder. ZIP's directory comes last, so one that was cut short does not open. */
public final class Archive {
    private static final String MANIFEST =
            new DataFolder(Path.of("")).manifest().toString();
    private static final Pattern DATA_FILE =
            Pattern.compile("log/[0-9]{16,18}\\.log|tables/[0-9]{16,18}\\.(rows|delta)");

    private Archive() {}

    /** Writes the latest snapshot, offsets included, while commits go on. It leaves {@code output} open. */
    public static void write(Database database, OutputStream output) throws IOException {
        try (FolderImage image = database.image()) {
            // Not closed after a failure, which would write the directory and so make a part look whole.
            ZipOutputStream zip = new BulkZipOutput(output);
            image.writeTo((file, content) -> {
                zip.putNextEntry(new ZipEntry(file.toString().replace(File.separatorChar, '/')));
                content.writeTo(zip);
            });
            zip.finish();
        }
    }

    /** Opens an archive that is whole, and that has no entry but the files of a data folder. */
    public static ZipFile open(Path archive) throws IOException {
        ZipFile zip;
        try {
            zip = new ZipFile(archive.toFile());
        } catch (ZipException malformed) {
            throw refusal(archive, "it is cut short, or not a ZIP archive");
        }
        try {
            checkNames(archive, zip.stream().map(ZipEntry::getName).toList());
            return zip;
        } catch (RuntimeException refused) {
            zip.close();
            throw refused;
        }
    }

    static SiltException refusal(Path archive, String why) {
        return new SiltException(ErrorCode.CORRUPT_DATA, archive + " is not a sound backup of Silt: " + why);
    }

    private static void checkNames(Path archive, List<String> names) {
        Set<String> seen = new HashSet<>();
        for (String name : names) {
            if (!(name.equals(MANIFEST) || DATA_FILE.matcher(name).matches()) || !seen.add(name)) {
                throw refusal(archive, "it has the unexpected entry \"" + name + "\"");
            }
        }
        if (!seen.contains(MANIFEST)) {
            throw refusal(archive, "it has no " + MANIFEST);
        }
    }

    /** Blocks are compressed already, so this only copies them, in larger steps than the usual 512 bytes. */
    private static final class BulkZipOutput extends ZipOutputStream {
        BulkZipOutput(OutputStream output) {
            super(output);
            buf = new byte[128 << 10];
            setLevel(Deflater.NO_COMPRESSION);
        }
    }
}

package dev.silt.server.command;

import dev.silt.engine.backup.Archive;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.FileFormat;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.server.client.SiltClient;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "backup",
        description = "Saves a running server's tables, sources and offsets, as of one moment, in one file.",
        footer = {"%nExample:", "  silt backup silt-monday.zip"})
final class BackupCommand implements Runnable {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(paramLabel = "FILE", description = "Where to save it. The file appears only once it is whole.")
    Path file = Path.of("");

    @Option(names = "--replace", description = "Replaces the file if it exists.")
    boolean replace;

    @Mixin
    ClientOptions server = new ClientOptions();

    BackupCommand(Console console) {
        this.console = console;
    }

    @Override
    public void run() {
        Path folder = file.toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder) || (Files.exists(file) && !Files.isRegularFile(file))) {
            throw new UsageException("\"%s\" is not a file in an existing folder".formatted(file));
        }
        if (Files.exists(file) && !replace) {
            throw new UsageException("%s exists: choose another name, or add --replace".formatted(file));
        }
        try (SiltClient client = server.connect(new Settings(command, console.environment()));
                InputStream archive = client.backup()) {
            save(archive, folder);
            console.out().printf(Locale.ROOT, "Saved %s (%,d bytes)%n", file, Files.size(file));
        } catch (IOException cause) {
            throw FileFormat.failed("save " + file, cause);
        }
    }

    private void save(InputStream archive, Path folder) throws IOException {
        // Only its owner may read a temporary file, which suits a copy of all the data.
        Path draft = Files.createTempFile(folder, "silt-backup-", ".partial");
        draft.toFile().deleteOnExit();
        try {
            try (FileOutputStream output = new FileOutputStream(draft.toFile())) {
                byte[] buffer = new byte[256 << 10];
                for (int count; (count = receive(archive, buffer)) >= 0; ) {
                    output.write(buffer, 0, count);
                }
                output.getFD().sync();
            }
            // A proxy may end a stream that was cut as if it were whole.
            Archive.open(draft).close();
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            new LocalFileSystem(false).syncDirectory(folder);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private static int receive(InputStream archive, byte[] buffer) {
        try {
            return archive.read(buffer);
        } catch (IOException cut) {
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "the backup was cut short, and nothing was saved: unless the connection failed, the server's log says why",
                    cut);
        }
    }
}

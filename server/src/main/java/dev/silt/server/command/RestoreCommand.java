package dev.silt.server.command;

import dev.silt.engine.backup.Restore;
import dev.silt.engine.database.Verification;
import dev.silt.engine.io.LocalFileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "restore",
        description = "Fills a new or empty data folder from a backup, and verifies it.",
        footer = {
            "%nA server that is started on the folder goes on from the backup's offsets.",
            "%nExample:",
            "  silt restore silt-monday.zip --data-dir /var/lib/silt"
        })
final class RestoreCommand implements Runnable {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(paramLabel = "FILE", description = "What 'silt backup' saved.")
    Path file = Path.of("");

    @Mixin
    FolderOptions options = new FolderOptions();

    RestoreCommand(Console console) {
        this.console = console;
    }

    @Override
    public void run() {
        Path folder = FolderOptions.resolve(new Settings(command, console.environment()));
        if (!Files.isRegularFile(file)) {
            throw new UsageException("there is no file \"%s\"".formatted(file));
        }
        Verification restored = Restore.run(new LocalFileSystem(false), file, folder);
        console.out().printf("Restored and verified %s: %s%n", folder, VerifyCommand.describe(restored));
    }
}

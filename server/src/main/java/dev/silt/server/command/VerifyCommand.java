package dev.silt.server.command;

import dev.silt.engine.database.Verification;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.io.LocalFileSystem;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "verify",
        description =
                "Checks every checksum and every row of a data folder that no server is using. It changes nothing.",
        footer = {"%nExample:", "  silt verify --data-dir /var/lib/silt"})
final class VerifyCommand implements Runnable {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    FolderOptions options = new FolderOptions();

    VerifyCommand(Console console) {
        this.console = console;
    }

    /** The counts include the tables that Silt keeps for its sources. */
    static String describe(Verification verified) {
        return String.format(
                Locale.ROOT, "%,d rows in %,d tables, Silt's own included", verified.rows(), verified.tables());
    }

    @Override
    public void run() {
        Path folder = FolderOptions.resolve(new Settings(command, console.environment()));
        Verification verified = Verification.of(new LocalFileSystem(false), folder);
        if (!verified.problems().isEmpty()) {
            // A table's name must not steer the terminal.
            verified.problems().forEach(problem -> console.out().println(problem.replaceAll("\\p{Cc}", " ")));
            throw new SiltException(ErrorCode.CORRUPT_DATA, folder + " is damaged: restore a backup to a new folder");
        }
        console.out().printf("%s is sound: %s%n", folder, describe(verified));
        if (verified.tornBytes() > 0) {
            console.out()
                    .printf(
                            "The log ends in %d bytes of an unfinished commit, which a start drops%n",
                            verified.tornBytes());
        }
    }
}

package dev.silt.server.command;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name a data folder. The fields only declare them: {@link Settings} reads the values. */
final class FolderOptions {
    @Option(names = "--data-dir", paramLabel = "FOLDER", description = "The data folder. Default: silt-data.")
    @Nullable
    String dataDirectory;

    @Option(names = "--config", paramLabel = "FILE", description = "The server's properties file.")
    @Nullable
    String config;

    static Path resolve(Settings settings) {
        return Path.of(settings.text("data-dir", "silt-data"));
    }
}

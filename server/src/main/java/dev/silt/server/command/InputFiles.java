package dev.silt.server.command;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Opens the FILE argument of a command. */
final class InputFiles {
    static final String STANDARD_INPUT = "-";

    private InputFiles() {}

    static InputStream open(String name, Console console) throws IOException {
        if (name.equals(STANDARD_INPUT)) {
            return console.in();
        }
        Path path = Path.of(name);
        if (Files.isDirectory(path)) {
            throw new UsageException("%s is a folder: name a file, or - for standard input".formatted(name));
        }
        try {
            return Files.newInputStream(path);
        } catch (NoSuchFileException missing) {
            throw new UsageException("the file %s does not exist: check its name".formatted(name));
        } catch (AccessDeniedException denied) {
            throw new UsageException("the file %s is not readable: check its permissions".formatted(name));
        }
    }
}

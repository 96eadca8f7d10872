package dev.silt.api.console;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** Reads from the class path, relative to this package. */
final class ConsoleResources {
    private ConsoleResources() {}

    static byte[] read(String resource) {
        try (InputStream input = ConsoleResources.class.getResourceAsStream(resource)) {
            return Objects.requireNonNull(input, () -> "the class path lacks " + resource)
                    .readAllBytes();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}

package dev.silt.bench.measure;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;

/** Queries and scripts on the class path. */
public final class Resources {
    private Resources() {}

    public static String text(String path) throws IOException {
        try (InputStream in = Resources.class.getClassLoader().getResourceAsStream(path)) {
            if (in == null) {
                throw new IOException(path + " is not on the class path: run this through bin/bench");
            }
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}

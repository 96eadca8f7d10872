package dev.silt.server.command;

import dev.silt.server.client.HarmlessOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * What a command sees of its process.
 *
 * @param interactive whether a person is at both ends
 */
record Console(InputStream in, PrintStream out, PrintStream err, Map<String, String> environment, boolean interactive) {
    boolean outIsTerminal() {
        return isTerminal(1);
    }

    boolean errIsTerminal() {
        return isTerminal(2);
    }

    /** For text from the data: exact in a file or a pipe, and unable to command a terminal. */
    PrintStream harmlessOut() {
        return outIsTerminal() ? new PrintStream(new HarmlessOutput(out), true, StandardCharsets.UTF_8) : out;
    }

    /** The JDK can only tell whether both input and output are a terminal. Linux tells it of each. */
    private boolean isTerminal(int descriptor) {
        try {
            return in.equals(System.in)
                    ? Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                            .toString()
                            .matches("/dev/(pts/|tty).*")
                    : interactive;
        } catch (IOException _) {
            return interactive;
        }
    }
}

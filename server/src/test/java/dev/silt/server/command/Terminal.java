package dev.silt.server.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.NodeSettings;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Runs {@code silt} commands in this process, with these variables. */
record Terminal(Map<String, String> environment) {
    record Outcome(int exitCode, String out, String err) {
        String succeeded() {
            assertThat(exitCode).as(err).isZero();
            assertThat(err).isEmpty();
            return out;
        }

        void failed(int expectedCode, String... words) {
            assertThat(err).startsWith("silt: ").hasLineCount(1).contains(words);
            assertThat(exitCode).isEqualTo(expectedCode);
        }
    }

    Outcome run(String input, String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                environment,
                false);
        int exitCode = Main.run(console, arguments);
        return new Outcome(exitCode, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** What {@code silt serve} would run with. */
    NodeSettings serveSettings(String... flags) {
        Console console = new Console(InputStream.nullInputStream(), System.out, System.err, environment, false);
        CommandLine serve = Main.commandLine(console)
                .parseArgs(Stream.concat(Stream.of("serve"), Stream.of(flags)).toArray(String[]::new))
                .asCommandLineList()
                .getLast();
        return ServerOptions.resolve(new Settings(serve.getCommandSpec(), environment));
    }
}

package dev.silt.server.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.NodeSettings;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** What {@code silt} would make of some variables and arguments, without starting it. */
public final class ServeSettings {
    private ServeSettings() {}

    /** Fails for a variable that names no flag, which the server itself would pass over. */
    public static NodeSettings of(Map<String, String> environment, List<String> arguments) {
        PrintStream silence = new PrintStream(OutputStream.nullOutputStream());
        CommandSpec command = Main.commandLine(
                        new Console(InputStream.nullInputStream(), silence, silence, environment, false))
                .parseArgs(arguments.toArray(String[]::new))
                .subcommand()
                .commandSpec();
        assertThat(command.name()).isEqualTo("serve");
        assertThat(environment.keySet())
                .filteredOn(name -> name.startsWith("SILT_"))
                .map(name -> name.replace("SILT_", "--").replace('_', '-').toLowerCase(Locale.ROOT))
                .allSatisfy(
                        flag -> assertThat(command.findOption(flag)).as(flag).isNotNull());
        return ServerOptions.resolve(new Settings(command, environment));
    }
}

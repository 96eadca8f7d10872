package dev.silt.bench;

import dev.silt.bench.ingest.IngestCommand;
import dev.silt.bench.logic.LogicCommand;
import dev.silt.bench.pdt.PdtCommand;
import dev.silt.bench.scale.ClientsCommand;
import dev.silt.bench.scale.MemoryCommand;
import dev.silt.bench.scale.ScalingCommand;
import dev.silt.bench.soak.SoakCommand;
import dev.silt.bench.streams.StreamsCommand;
import dev.silt.bench.tpch.CodecsCommand;
import dev.silt.bench.tpch.ShardsCommand;
import dev.silt.bench.tpch.TechniquesCommand;
import dev.silt.bench.tpch.TpchCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Runs one experiment. The exit status is 1 if it failed or an answer was wrong, and 2 for a usage error. */
@Command(
        name = "bench",
        scope = ScopeType.INHERIT,
        showDefaultValues = true,
        subcommands = {
            TpchCommand.class,
            TechniquesCommand.class,
            IngestCommand.class,
            PdtCommand.class,
            StreamsCommand.class,
            MemoryCommand.class,
            ScalingCommand.class,
            ClientsCommand.class,
            SoakCommand.class,
            ShardsCommand.class,
            CodecsCommand.class,
            LogicCommand.class
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Shows this help.")
    boolean help;

    private Main() {}

    public static void main(String[] arguments) {
        CommandLine commandLine = new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    command.getErr().println("bench: " + failure);
                    return 1;
                });
        System.exit(commandLine.execute(arguments));
    }
}

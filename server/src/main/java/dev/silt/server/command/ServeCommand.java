package dev.silt.server.command;

import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "serve",
        description = "Runs the server.",
        footer = {
            "%nEach flag is also a variable, such as SILT_DATA_DIR. Flags beat variables, which beat the file.",
            "%nExample:",
            "  silt serve --kafka broker:9092 --data-dir /var/lib/silt --memory 8g"
        })
final class ServeCommand implements Runnable {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    ServerOptions options = new ServerOptions();

    ServeCommand(Console console) {
        this.console = console;
    }

    @Override
    public void run() {
        NodeSettings settings = ServerOptions.resolve(new Settings(command, console.environment()));
        try (StopSignal stop = new StopSignal();
                Node node = Node.start(settings)) {
            console.out().printf("Silt is ready at %s, with Kafka at %s%n", node.uri(), node.bootstrapServers());
            if (node.postgresPort() != 0) {
                console.out().printf("PostgreSQL clients connect to port %d%n", node.postgresPort());
            }
            stop.await();
        }
    }
}

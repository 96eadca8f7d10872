package dev.silt.server.command;

import dev.silt.server.demo.Demo;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description = "Runs Kafka, a shop's change stream and the server, all in one process.",
        footer = {"%nExample:", "  silt demo --rate 1000"})
final class DemoCommand implements Runnable {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    ServerOptions options = new ServerOptions();

    @Option(names = "--rate", paramLabel = "ORDERS", description = "New orders per second. Default: 100.")
    @Nullable
    String rate;

    DemoCommand(Console console) {
        this.console = console;
    }

    @Override
    public void run() {
        Settings settings = new Settings(command, console.environment());
        NodeSettings nodeSettings = ServerOptions.resolve(settings);
        int ordersPerSecond = settings.number("rate", 100, 1, 1_000_000);
        try (StopSignal stop = new StopSignal();
                Node node = Node.start(nodeSettings);
                Demo _ = Demo.start(node, ordersPerSecond)) {
            int port = node.uri().getPort();
            console.out()
                    .printf(
                            """

                            Silt is ready at %1$s, with Kafka at %2$s.
                            A shop is taking %3$d orders a second. Its changes flow into the tables
                            customers, products, orders and order_items.

                            In another terminal, run this a few times and watch the numbers move:

                              curl '%1$s/v1/sql?format=table' -d "%4$s"

                            For a SQL shell:  bin/silt sql%5$s
                            For the metrics:  %1$s/metrics

                            Ctrl-C stops the demo. Started again, it goes on from the data in %6$s.
                            """,
                            node.uri(),
                            node.bootstrapServers(),
                            ordersPerSecond,
                            Demo.SAMPLE_QUERY,
                            port == ServerOptions.DEFAULT_PORT ? "" : " --port " + port,
                            nodeSettings.dataDirectory());
            stop.await();
        }
    }
}

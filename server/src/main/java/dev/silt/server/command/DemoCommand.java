package dev.silt.server.command;

import dev.silt.server.demo.Demo;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import java.net.URI;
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
            console.out().print(welcome(node, nodeSettings, ordersPerSecond));
            stop.await();
        }
    }

    private static String welcome(Node node, NodeSettings settings, int ordersPerSecond) {
        URI uri = node.uri();
        boolean usualAddress = uri.equals(
                URI.create("http://%s:%d".formatted(ServerOptions.DEFAULT_HOST, ServerOptions.DEFAULT_PORT)));
        String clients = "  bin/silt sql" + (usualAddress ? "" : " --url " + uri);
        if (node.postgresPort() != 0) {
            clients += "\n  psql -h %s -p %d".formatted(uri.getHost(), node.postgresPort());
        }
        return """

                Silt is ready at %1$s, with Kafka at %2$s.
                A shop is taking %3$d orders a second. Its changes flow into the tables
                customers, products, orders and order_items.

                Open %1$s in a browser. Or, in another terminal, run this a few times
                and watch the numbers move:

                  curl '%1$s/v1/sql?format=table'%4$s -d "%5$s"

                For a SQL shell:

                %6$s

                Ctrl-C stops the demo. Started again, it goes on from the data in %7$s.
                """.formatted(
                        uri,
                        node.bootstrapServers(),
                        ordersPerSecond,
                        settings.access().requiresToken() ? " --oauth2-bearer \"$SILT_TOKEN\"" : "",
                        Demo.SAMPLE_QUERY,
                        clients,
                        settings.dataDirectory());
    }
}

package dev.silt.server.command;

import dev.silt.server.kafka.LineProducer;
import dev.silt.server.kafka.LoopbackPorts;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "produce",
        description = "Sends lines to Kafka, as 'value' or 'key TAB value'. An empty value is a tombstone.",
        footer = {"%nExample:", "  echo '{\"id\": 1, \"name\": \"kettle\"}' | silt produce products"})
final class ProduceCommand implements Callable<Integer> {
    private final Console console;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Parameters(index = "0", paramLabel = "TOPIC", description = "The topic, created if it is missing.")
    String topic = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = "Default: standard input.")
    String file = InputFiles.STANDARD_INPUT;

    @Option(
            names = "--kafka",
            paramLabel = "SERVERS",
            description = "Kafka's bootstrap servers. Default: the broker inside a local server.")
    @Nullable
    String kafka;

    @Option(names = "--kafka-port", paramLabel = "PORT", description = "The port of that broker. Default: 9092.")
    @Nullable
    String kafkaPort;

    @Option(names = "--partitions", paramLabel = "COUNT", description = "Partitions of a new topic. Default: 1.")
    @Nullable
    String partitions;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A properties file with any of these flags, and kafka.* client settings.")
    @Nullable
    String config;

    ProduceCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException {
        Settings settings = new Settings(command, console.environment());
        String local = LoopbackPorts.HOST + ":" + settings.port("kafka-port", ServerOptions.DEFAULT_KAFKA_PORT);
        // A flag beats a variable, even one of another name.
        String servers = kafkaPort != null && kafka == null ? local : settings.address("kafka", local);
        LineProducer producer = new LineProducer(servers, settings.kafkaClient());
        int partitionCount = settings.number("partitions", 1, 1, 10_000);
        try (InputStream input = InputFiles.open(file, console)) {
            long sent = producer.send(topic, partitionCount, input);
            console.out().printf(Locale.ROOT, "Sent %,d %s to %s%n", sent, sent == 1 ? "record" : "records", topic);
        }
        return ExitCode.OK;
    }
}

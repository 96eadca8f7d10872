package dev.silt.trino.testing;

import static io.trino.testing.TestingSession.testSessionBuilder;

import com.google.inject.Key;
import io.airlift.log.Level;
import io.airlift.log.Logging;
import io.trino.Session;
import io.trino.server.PluginInstaller;
import io.trino.server.testing.TestingTrinoServer;
import io.trino.testing.DistributedQueryRunner;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Started once for all tests: a Trino coordinator and two workers that load the plugin's zip; and as processes, two
 * shards, a replica of the first, and a single node that holds everything and also runs the Kafka broker.
 */
public final class Deployment {
    public static final int PARTITIONS = 4;

    private static Deployment shared;

    public final Credentials credentials;
    public final SiltProcess single;
    public final SiltProcess first;
    public final SiltProcess replica;
    public final SiltProcess second;
    public final DistributedQueryRunner trino;
    public final Admin admin;
    private final KafkaProducer<String, String> producer;

    private Deployment() throws Exception {
        // Under target/, so that `mvn clean` removes it: all of this lives until the JVM ends.
        Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "deployment")
                .toAbsolutePath();
        credentials = Credentials.create(folder);
        single = new SiltProcess(folder.resolve("single"), credentials, "--kafka-port=0");
        String kafka = single.awaitReady();
        first = new SiltProcess(folder.resolve("first"), credentials, "--kafka=" + kafka);
        replica = new SiltProcess(folder.resolve("replica"), credentials, "--kafka=" + kafka);
        second = new SiltProcess(folder.resolve("second"), credentials, "--kafka=" + kafka);
        trino = startTrino(folder.resolve("trino"));
        for (SiltProcess node : shardNodes()) {
            node.awaitReady();
        }
        trino.createCatalog("silt", "silt", catalog(Map.of()));
        Logging.initialize().setLevel("org.apache.kafka", Level.WARN);
        Map<String, Object> client = Map.of("bootstrap.servers", kafka);
        admin = Admin.create(client);
        producer = new KafkaProducer<>(client, new StringSerializer(), new StringSerializer());
    }

    public static synchronized Deployment shared() throws Exception {
        if (shared == null) {
            shared = new Deployment();
        }
        return shared;
    }

    /** The properties of the catalog {@code silt}, with some replaced. */
    public Map<String, String> catalog(Map<String, String> changes) {
        Map<String, String> properties = new HashMap<>(Map.of(
                "silt.shards", "%s|%s, %s".formatted(first.uri(), replica.uri(), second.uri()),
                "silt.replicated-tables", "nation, region, Half_Copy",
                "silt.token", credentials.readToken(),
                "silt.tls-ca", credentials.certificate().toString()));
        properties.putAll(changes);
        return properties;
    }

    /** A session with properties of the catalog, given as {@code name=value}. */
    public Session session(String... properties) {
        Session.SessionBuilder session = Session.builder(trino.getDefaultSession());
        for (String property : properties) {
            String[] parts = property.split("=", 2);
            session.setCatalogSessionProperty("silt", parts[0], parts[1]);
        }
        return session.build();
    }

    public List<SiltProcess> shardNodes() {
        return List.of(first, replica, second);
    }

    /** Runs one script on the first shard and its replica, and another on the second shard. */
    public void onShards(String firstScript, String secondScript) throws Exception {
        first.sql(firstScript);
        replica.sql(firstScript);
        second.sql(secondScript);
    }

    public void createTopic(String topic) throws Exception {
        admin.createTopics(List.of(new NewTopic(topic, PARTITIONS, (short) 1)))
                .all()
                .get();
    }

    public void send(List<ProducerRecord<String, String>> records) throws Exception {
        for (Future<RecordMetadata> receipt :
                records.stream().map(producer::send).toList()) {
            receipt.get();
        }
    }

    private static DistributedQueryRunner startTrino(Path folder) throws Exception {
        try (ZipInputStream zip =
                new ZipInputStream(Files.newInputStream(Path.of(System.getProperty("silt.test.plugin"))))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                if (!entry.isDirectory()) {
                    Path file = folder.resolve(entry.getName());
                    Files.createDirectories(file.getParent());
                    Files.copy(zip, file);
                }
            }
        }
        // A test server looks for plugins in its data folder.
        DistributedQueryRunner runner = DistributedQueryRunner.builder(testSessionBuilder()
                        .setCatalog("silt")
                        .setSchema("public")
                        .build())
                .setWorkerCount(2)
                .setBaseDataDir(Optional.of(folder))
                .addCoordinatorProperty("node-scheduler.include-coordinator", "false")
                .build();
        for (TestingTrinoServer server : runner.getServers()) {
            server.getInstance(Key.get(PluginInstaller.class)).loadPlugins();
        }
        return runner;
    }
}

package dev.silt.server.node;

import dev.silt.api.http.ApiServer;
import dev.silt.api.http.ApiSettings;
import dev.silt.api.http.Backend;
import dev.silt.api.http.Route;
import dev.silt.api.importer.ImportSettings;
import dev.silt.api.lease.Feed;
import dev.silt.api.postgres.PostgresBackend;
import dev.silt.api.postgres.PostgresServer;
import dev.silt.checkpointer.CheckpointPolicy;
import dev.silt.checkpointer.Checkpointer;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.DatabaseOptions;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.execution.QueryExecutor;
import dev.silt.engine.health.ThreadDeaths;
import dev.silt.engine.io.FileSystem;
import dev.silt.engine.io.LocalFileSystem;
import dev.silt.engine.spill.SpillArea;
import dev.silt.ingest.IngestSettings;
import dev.silt.ingest.Sources;
import dev.silt.server.kafka.EmbeddedKafka;
import dev.silt.sql.SqlEngine;
import dev.silt.sql.spi.SystemTable;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A whole running Silt, in this process. */
public final class Node implements AutoCloseable {
    private static final String SPILL_FOLDER = "spill";
    private static final String BOOTSTRAP_SERVERS = "bootstrap.servers";

    private final Parts parts;
    private final ApiServer api;
    private final @Nullable PostgresServer postgres;
    private final Database database;
    private final Checkpointer checkpointer;
    private final String bootstrapServers;
    private final Map<String, String> kafkaClient;
    private final Sources sources;
    private final SqlEngine sql;

    private Node(NodeSettings settings, FileSystem files, Parts parts) {
        this.parts = parts;
        ThreadDeaths deaths = parts.add(ThreadDeaths.watch());
        HeapShares memory = HeapShares.of(settings.heapBytes());
        Path folder = settings.dataDirectory();
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        parts.add(meters::close);

        api = parts.add(ApiServer.listen(apiSettings(settings), meters));
        Integer postgresPort = settings.postgresPort();
        postgres = postgresPort == null
                ? null
                : parts.add(PostgresServer.listen(
                        settings.host(),
                        postgresPort,
                        PostgresServer.DEFAULT_MAX_SESSIONS,
                        settings.access(),
                        api.admission(),
                        meters));
        // The database locks its folder, so it opens before anything else touches the data.
        database = parts.add(Database.open(
                folder,
                DatabaseOptions.defaults()
                        .withFiles(files)
                        .withCacheBytes(memory.cacheBytes())
                        .withDeltaBytes(memory.deltaBytes())
                        .withMeters(meters)));
        checkpointer = parts.add(new Checkpointer(database, CheckpointPolicy.defaults()));
        if (settings.autoCheckpoint()) {
            checkpointer.start();
        }
        SpillArea spillArea = SpillArea.open(database.options().files(), folder.resolve(SPILL_FOLDER));
        QueryExecutor executor = parts.add(new QueryExecutor(settings.threads(), memory.queryBytes(), spillArea));
        parts.add(new NodeMetrics(meters, memory, executor, spillArea));

        bootstrapServers = settings.kafka() != null
                ? settings.kafka()
                : parts.add(EmbeddedKafka.start(folder.resolve("kafka"), settings.kafkaPort()))
                        .bootstrapServers();
        kafkaClient = new HashMap<>(settings.kafkaClient());
        kafkaClient.put(BOOTSTRAP_SERVERS, bootstrapServers);
        sources = parts.add(new Sources(database, new IngestSettings(kafkaClient, settings.schemaRegistry()), meters));

        List<SystemTable> systemTables = new ArrayList<>(SourceTables.of(sources));
        systemTables.addAll(StorageTables.of(database, checkpointer.history()));
        sql = new SqlEngine(database, executor, this::checkpoint, new SourceControl(sources), systemTables);
        if (settings.warmUp()) {
            parts.add(new WarmUpThread(sql, folder.resolve("warm-up")));
        }
        sources.start();
        Health health = new Health(database, checkpointer, sources, deaths, meters);
        if (postgres != null) {
            postgres.serve(new PostgresBackend(sql, sources::awaitLatest));
        }
        api.serve(new Backend(database, sql, sources::awaitLatest, this::feeds, health::require));
    }

    /** Returns once the node answers queries. If it cannot start, nothing of it is left running. */
    public static Node start(NodeSettings settings) {
        return start(settings, new LocalFileSystem(true));
    }

    static Node start(NodeSettings settings, FileSystem files) {
        Parts parts = new Parts();
        try {
            return new Node(settings, files, parts);
        } catch (RuntimeException failure) {
            parts.close();
            throw failure;
        }
    }

    public static String version() {
        return Objects.requireNonNullElse(Node.class.getPackage().getImplementationVersion(), "unpackaged");
    }

    public URI uri() {
        return api.uri();
    }

    public List<Route> routes() {
        return api.routes();
    }

    /** 0 if the node does not speak the PostgreSQL protocol. */
    public int postgresPort() {
        return postgres == null ? 0 : postgres.port();
    }

    public String bootstrapServers() {
        return bootstrapServers;
    }

    /** What a Kafka client needs to reach the node's brokers. */
    public Map<String, String> kafkaClientSettings() {
        return Map.copyOf(kafkaClient);
    }

    public Database database() {
        return database;
    }

    public Sources sources() {
        return sources;
    }

    public SqlEngine sql() {
        return sql;
    }

    @Override
    public void close() {
        // The first to start, but requests must end before what they use.
        if (postgres != null) {
            parts.closeEarly(postgres);
        }
        parts.closeEarly(api);
        parts.close();
    }

    private List<Feed> feeds(ReadView view, String table) {
        return sources.shares(view, table).stream()
                .map(topic ->
                        new Feed(topic.topic(), topic.share(), topic.partitionCount(), topic.firstPartitionCount()))
                .toList();
    }

    private void checkpoint(@Nullable String table) {
        if (table == null) {
            checkpointer.checkpoint();
        } else {
            checkpointer.checkpoint(table);
        }
    }

    private static ApiSettings apiSettings(NodeSettings settings) {
        return new ApiSettings(
                settings.host(),
                settings.port(),
                settings.allowedHosts(),
                new ImportSettings(
                        settings.threads(),
                        HeapShares.of(settings.heapBytes()).importBytes(),
                        settings.dataDirectory().resolve(SPILL_FOLDER)),
                settings.httpLimits(),
                settings.access());
    }
}

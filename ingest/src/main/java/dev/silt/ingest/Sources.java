package dev.silt.ingest;

import dev.silt.engine.database.Database;
import dev.silt.engine.database.ReadView;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.health.ThreadDeaths;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.ingest.apply.AppliedTransactions;
import dev.silt.ingest.apply.Applier;
import dev.silt.ingest.apply.DeadLetters;
import dev.silt.ingest.apply.SystemTables;
import dev.silt.ingest.avro.SchemaRegistry;
import dev.silt.ingest.definition.Position;
import dev.silt.ingest.definition.ResetTarget;
import dev.silt.ingest.definition.SourceDefinition;
import dev.silt.ingest.definition.SourceStore;
import dev.silt.ingest.definition.StartPoint;
import dev.silt.ingest.kafka.KafkaClients;
import dev.silt.ingest.kafka.TopicDirectory;
import dev.silt.ingest.kafka.TopicView;
import dev.silt.ingest.row.Tables;
import dev.silt.ingest.run.Allowance;
import dev.silt.ingest.run.LatestWait;
import dev.silt.ingest.run.Source;
import dev.silt.ingest.run.SourceServices;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sources of a database, and the commands on them. Each command is durable when it returns. */
public final class Sources implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sources.class);
    private static final Duration SURVEY_INTERVAL = Duration.ofSeconds(1);
    private static final Duration SURVEY_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration RESTART_INTERVAL = Duration.ofSeconds(10);
    private static final Duration COMMAND_TIMEOUT = Duration.ofSeconds(15);

    private final Database database;
    private final TopicDirectory directory;
    private final SourceServices services;
    private final Map<String, Source> sources = new ConcurrentSkipListMap<>();
    private final ScheduledExecutorService surveyor = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().name("silt-topics").daemon().factory());

    public Sources(Database database, IngestSettings settings, MeterRegistry meters) {
        this.database = database;
        KafkaClients clients = new KafkaClients(settings.kafka());
        directory = new TopicDirectory(clients);
        String url = settings.registry().get("url");
        SchemaRegistry registry = url == null ? null : new SchemaRegistry(url, settings.registry());
        services = new SourceServices(database, clients, directory, registry, Allowance.ofHeap(), meters);
    }

    /** Starts the stored sources. It does not wait for Kafka, which may be down. */
    public synchronized void start() {
        database.write(SystemTables::prepare);
        try (Snapshot snapshot = database.snapshot()) {
            SourceStore.definitions(snapshot).forEach(this::launch);
        }
        var _ = surveyor.scheduleWithFixedDelay(
                ThreadDeaths.reporting(this::survey), 0, SURVEY_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
        var _ = surveyor.scheduleWithFixedDelay(
                ThreadDeaths.reporting(this::restartAfterDiskFaults),
                0,
                RESTART_INTERVAL.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    /** How many sources have stopped for a fault of Silt's own. */
    public long crashed() {
        return sources.values().stream().filter(Source::hasCrashed).count();
    }

    /** Without a table, each topic feeds the table named by its last part, which is created if it is missing. */
    public synchronized void create(String name, @Nullable String table, Map<String, String> options) {
        if (exists(name)) {
            throw new SiltException(ErrorCode.ALREADY_EXISTS, "source \"%s\" already exists".formatted(name));
        }
        SourceDefinition definition = SourceDefinition.parse(name, table, options);
        services.registryFor(definition);
        Map<TopicPartition, Position> positions = startingPositions(definition);
        SourceStore store = new SourceStore(name);
        database.write(transaction -> {
            if (table != null) {
                Tables.requireUserTable(table);
                checkSequenceColumn(transaction.table(table).schema(), definition);
            }
            store.define(transaction, definition);
            store.setPositions(transaction, positions);
        });
        launch(definition);
        surveyor.execute(this::survey);
    }

    public boolean exists(String name) {
        return sources.containsKey(Names.fold(name));
    }

    /** Forgets a source with its offsets and dead letters. Its tables stay. */
    public synchronized void drop(String name) {
        Source source = source(name);
        source.halt();
        try {
            database.write(transaction -> {
                source.store().remove(transaction);
                DeadLetters.removeAll(transaction, source.definition().name());
                AppliedTransactions.clear(transaction, source.definition().name());
            });
        } catch (SiltException e) {
            source.start();
            throw e;
        }
        sources.remove(Names.fold(name));
        source.close();
    }

    /** Nothing is applied after this returns, nor after a restart, until the source is resumed. */
    public synchronized void pause(String name) {
        Source source = source(name);
        whileHalted(source, transaction -> source.store().setPaused(transaction, true));
    }

    /** Also starts a source that has stopped, at the record that stopped it. */
    public synchronized void resume(String name) {
        Source source = source(name);
        whileHalted(source, transaction -> source.store().setPaused(transaction, false));
    }

    /** Takes {@code earliest}, {@code latest}, a timestamp, or a list such as {@code orders:0=12,items=earliest}. */
    public synchronized void reset(String name, String target) {
        Source source = source(name);
        TopicView view = directory.refresh(this::isRead, COMMAND_TIMEOUT);
        Map<TopicPartition, Position> positions = locate(
                view,
                ResetTarget.resolve(
                        target, view.partitionsOf(source.definition().subscription())));
        whileHalted(source, transaction -> {
            source.store().positions(transaction).forEach((partition, old) -> {
                // The other partitions of a topic that was created again are gone, or start anew.
                if (positions.entrySet().stream()
                        .anyMatch(moved -> moved.getKey().topic().equals(partition.topic())
                                && !moved.getValue().topicId().equals(old.topicId()))) {
                    source.store().removePosition(transaction, partition);
                }
            });
            source.store().setPositions(transaction, positions);
            if (positions
                    .keySet()
                    .containsAll(view.partitionsOf(source.definition().subscription()))) {
                AppliedTransactions.clear(transaction, source.definition().name());
            }
        });
    }

    /** Returns how many letters are gone: applied now, or replaced by a newer change of their key. */
    public synchronized long retryDeadLetters(String name) {
        Source source = source(name);
        SchemaRegistry registry = services.registryFor(source.definition());
        if (registry != null) {
            registry.forgetRefusals();
        }
        long[] gone = {0};
        whileHalted(source, transaction -> gone[0] = new Applier(source.definition(), registry).retry(transaction));
        return gone[0];
    }

    /**
     * Returns once every committed record that Kafka holds now is visible. Throws TIMEOUT, or UNAVAILABLE if a source
     * that is behind has stopped.
     */
    public void awaitLatest(Duration timeout) {
        Map<String, Source> awaited = Map.copyOf(sources);
        if (awaited.isEmpty()) {
            return;
        }
        try {
            LatestWait wait = new LatestWait(timeout);
            TopicView view = wait.ends(limit -> directory.refresh(this::isRead, limit));
            for (Source source : awaited.values()) {
                wait.await(source, view, () -> sources.containsValue(source));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new SiltException(ErrorCode.CANCELLED, "the wait for Kafka's latest records was cancelled", e);
        }
    }

    public List<SourceStatus> sources() {
        return sources.values().stream().map(SourceStatus::of).toList();
    }

    public List<PartitionStatus> partitions() {
        TopicView view = directory.view();
        return sources.values().stream()
                .flatMap(source -> PartitionStatus.of(source, view).stream())
                .toList();
    }

    /** The topics that feed a table in a view, with what Kafka last said of them. */
    public List<TopicShare> shares(ReadView view, String table) {
        return TopicShare.feeding(table, view, directory.view());
    }

    /** The sources that were declared INTO a table. */
    public List<String> feeding(String table) {
        return sources.values().stream()
                .map(Source::definition)
                .filter(source -> source.table() != null && Names.match(source.table(), table))
                .map(SourceDefinition::name)
                .toList();
    }

    @Override
    public synchronized void close() {
        surveyor.shutdownNow();
        sources.values().forEach(Source::close);
        sources.clear();
        directory.close();
        if (services.registry() != null) {
            services.registry().close();
        }
    }

    private void launch(SourceDefinition definition) {
        Source source = new Source(services, definition);
        source.start();
        sources.put(Names.fold(definition.name()), source);
    }

    private Source source(String name) {
        Source source = sources.get(Names.fold(name));
        if (source == null) {
            throw new SiltException(ErrorCode.UNKNOWN_SOURCE, "source \"%s\" does not exist".formatted(name));
        }
        return source;
    }

    private void whileHalted(Source source, Consumer<Transaction> change) {
        source.halt();
        try {
            database.write(change);
        } finally {
            source.start();
        }
    }

    /** Later topics and partitions are read from their beginning, whatever the start. */
    private Map<TopicPartition, Position> startingPositions(SourceDefinition definition) {
        if (definition.start() == StartPoint.Edge.EARLIEST) {
            return Map.of();
        }
        TopicView view = directory.refresh(
                topic -> isRead(topic) || definition.subscription().includes(topic), COMMAND_TIMEOUT);
        Map<TopicPartition, StartPoint> points = new HashMap<>();
        view.partitionsOf(definition.subscription()).forEach(partition -> points.put(partition, definition.start()));
        return locate(view, points);
    }

    private Map<TopicPartition, Position> locate(TopicView view, Map<TopicPartition, StartPoint> points) {
        Map<TopicPartition, Position> positions = new HashMap<>();
        directory
                .resolve(points, COMMAND_TIMEOUT)
                .forEach((partition, offset) -> positions.put(
                        partition,
                        new Position(Objects.requireNonNull(view.topicIds().get(partition)), offset)));
        return positions;
    }

    private static void checkSequenceColumn(TableSchema schema, SourceDefinition definition) {
        String sequence = definition.decoding().sequenceColumn();
        if (sequence != null && (schema.findColumn(sequence) == null || schema.isKeyless())) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "sequence_column needs table \"%s\" to have a primary key and a column \"%s\""
                            .formatted(schema.name(), sequence));
        }
    }

    private boolean isRead(String topic) {
        return sources.values().stream()
                .anyMatch(source -> source.definition().subscription().includes(topic));
    }

    /** A committer waits for the disk by itself. A reader that could not spool a transaction must read it again. */
    private void restartAfterDiskFaults() {
        if (sources.values().stream().anyMatch(Source::waitsForDisk)) {
            synchronized (this) {
                sources.values().stream().filter(Source::waitsForDisk).forEach(source -> {
                    source.halt();
                    source.start();
                });
            }
        }
    }

    private void survey() {
        if (sources.isEmpty()) {
            return;
        }
        String before = directory.failure();
        try {
            TopicView view = directory.refresh(this::isRead, SURVEY_TIMEOUT);
            sources.values().forEach(Source::publishOffsets);
            if (database.writeFailure() == null) {
                sources.values().forEach(source -> TopicShare.noteNewTopics(database, source.definition(), view));
            }
        } catch (RuntimeException e) {
            if (before == null && !surveyor.isShutdown()) {
                LOG.warn("Sources wait: {}", e.getMessage());
            }
        }
    }
}

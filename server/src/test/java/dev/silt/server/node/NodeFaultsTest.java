package dev.silt.server.node;

import static dev.silt.server.node.Http.assertRefused;
import static dev.silt.server.node.Http.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.health.ThreadDeaths;
import dev.silt.engine.simulation.SimulatedDisk;
import dev.silt.server.kafka.TestKafka;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What clients and probes see of a node whose disk or threads fail. Its source feeds a keyless table. */
class NodeFaultsTest {
    private final SimulatedDisk disk = new SimulatedDisk();
    private final TestKafka kafka = TestKafka.shared();
    private final String topic = kafka.createTopic(kafka.uniqueName("faults"), 1);
    private Node node;
    private Http http;

    @BeforeEach
    void start(@TempDir Path folder) throws Exception {
        node = Node.start(NodeSettings.local(folder, kafka.bootstrapServers()), disk);
        http = new Http(node.uri());
        http.rows("CREATE TABLE t (n BIGINT); CREATE SOURCE s INTO t WITH (topic = '%s', format = 'json')"
                .formatted(topic));
        send(0, 10);
        assertThat(latest()).isEqualTo("[[10,45]]");
        assertReady();
    }

    @AfterEach
    void stop() {
        node.close();
    }

    @Test
    void aFullDiskPausesWritesAndSourcesUntilThereIsRoom() throws Exception {
        disk.leaveFree(0, true);
        send(10, 20);
        HttpResponse<String> refused = http.post("/v1/sql", "INSERT INTO t VALUES (1000)");
        assertRefused(refused, 503, "disk_full");
        assertThat(refused.headers().firstValue("Retry-After")).isPresent();
        await(
                "the source waits",
                () -> http.rows("SELECT waiting_for FROM system.sources").contains("is full"));
        await("a checkpoint fails", () -> http.metric("silt_checkpoint_failures_total") > 0);
        assertThat(http.rows("SELECT count(*) FROM t")).isEqualTo("[[10]]");
        assertThat(http.metric("silt_disk_full")).isEqualTo(1);
        assertThat(http.get("/v1/backup").statusCode()).isEqualTo(200);
        assertReady();

        disk.heal();
        assertThat(latest()).isEqualTo("[[20,190]]");
        assertThat(http.rows("INSERT INTO t VALUES (1); SELECT count(*) FROM system.dead_letters"))
                .isEqualTo("[[0]]");
    }

    @Test
    void droppingATableOnAFullDiskMakesRoom() throws Exception {
        http.rows("CREATE TABLE big AS SELECT md5(n::text) AS hash FROM generate_series(1, 20000) AS g(n)");
        disk.leaveFree(20_000, true);
        send(10, 20);
        assertRefused(http.post("/v1/sql", "INSERT INTO t VALUES (1000)"), 503, "disk_full");
        http.rows("DROP TABLE big");
        assertThat(latest()).isEqualTo("[[20,190]]");
    }

    @Test
    void aFailedSyncEndsWritesAndReadinessButNotReads() throws Exception {
        disk.failsSyncOf = _ -> true;
        assertRefused(http.post("/v1/sql", "INSERT INTO t VALUES (1000)"), 503, "storage_failure");
        disk.failsSyncOf = _ -> false;
        assertRefused(http.post("/v1/sql", "INSERT INTO t VALUES (1000)"), 503, "storage_failure");
        assertNotReady("the log has failed");
        assertThat(http.metric("silt_log_failed")).isEqualTo(1);
        assertThat(http.rows("SELECT count(*) FROM t")).isEqualTo("[[10]]");
    }

    @Test
    void aDeadCheckpointerShows() throws Exception {
        killAtNextSync("silt-checkpointer");
        // That makes it act at once.
        disk.leaveFree(20_000, true);
        await("the thread dies", () -> http.metric("silt_threads_dead") == 1);
        assertNotReady("silt-checkpointer has died");
    }

    @Test
    void aDeadSourceThreadShowsUntilTheSourceIsResumed() throws Exception {
        killAtNextSync("silt-source-s-committer");
        send(10, 20);
        await("the thread dies", () -> http.metric("silt_threads_dead") == 1);
        assertNotReady("a thread of a source has died");
        http.rows("ALTER SOURCE s RESUME");
        assertReady();
        assertThat(latest()).isEqualTo("[[20,190]]");
    }

    @Test
    void aPeriodicTaskThatItsExecutorHasStoppedShows() throws Exception {
        try (ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(
                Thread.ofPlatform().name("silt-timer").factory())) {
            var _ = timer.scheduleWithFixedDelay(ThreadDeaths.reporting(NodeFaultsTest::die), 0, 1, TimeUnit.SECONDS);
            await("the task dies", () -> http.metric("silt_threads_dead") == 1);
        }
        assertNotReady("silt-timer has died");
    }

    private void killAtNextSync(String thread) {
        disk.beforeSync = () -> {
            if (Thread.currentThread().getName().equals(thread)) {
                disk.beforeSync = () -> {};
                die();
            }
        };
    }

    private static void die() {
        throw new InternalError("injected by a test");
    }

    private void send(int from, int to) {
        kafka.send(IntStream.range(from, to)
                .mapToObj(number -> TestKafka.record(topic, null, "{\"n\":" + number + "}"))
                .toList());
    }

    private String latest() throws Exception {
        HttpResponse<String> answer = http.post("/v1/sql?wait=latest&timeout=100s", "SELECT count(*), sum(n) FROM t");
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        return Http.json(answer).get("rows").toString();
    }

    private void assertReady() throws Exception {
        assertThat(http.get("/health/ready").statusCode()).isEqualTo(200);
        assertThat(http.metric("silt_threads_dead")).isZero();
    }

    private void assertNotReady(String why) throws Exception {
        assertThat(assertRefused(http.get("/health/ready"), 503, "unavailable")
                        .get("message")
                        .asText())
                .contains(why);
    }
}

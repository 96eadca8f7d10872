package dev.silt.server.node;

import static dev.silt.server.node.Http.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.api.http.HttpLimits;
import dev.silt.engine.error.Limits;
import dev.silt.server.kafka.TestKafka;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class ConnectionLimitsTest {
    private static final Duration SHORT = Duration.ofSeconds(2);
    private static final Duration LONG = Duration.ofHours(1);
    private static final int CONNECTIONS = 60;
    private static final String LIVE = "GET /health/live HTTP/1.1\r\nHost: localhost\r\n\r\n";
    private static final String UNFINISHED = head(9999);

    @RegisterExtension
    static final TestNode HASTY =
            new TestNode(settings -> settings.withHttpLimits(new HttpLimits(8, CONNECTIONS, SHORT, SHORT, SHORT)));

    @RegisterExtension
    static final TestNode PATIENT = new TestNode(
                    settings -> settings.withHttpLimits(new HttpLimits(1, CONNECTIONS, LONG, LONG, SHORT)))
            .withTokens();

    private final List<Socket> sockets = new ArrayList<>();

    @AfterEach
    void closeSockets() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Test
    void anIdleConnectionIsClosed() throws Exception {
        assertThat(HASTY.http().exchange(LIVE)).startsWith("HTTP/1.1 200");
    }

    @Test
    void aHeadThatTricklesIsCutOff() throws Exception {
        Socket socket = open(HASTY, "GET /health/live HTTP/1.1\r\nHost: localhost\r\nSlow: ");
        await("the server has hung up", () -> !trickle(socket));
    }

    @Test
    void aBodyThatTricklesOrStopsIsRefused() throws Exception {
        Socket silent = open(HASTY, UNFINISHED);
        Socket slow = open(HASTY, UNFINISHED);
        await("the server has answered", () -> slow.getInputStream().available() > 0 || !trickle(slow));
        assertThat(new String(silent.getInputStream().readAllBytes(), UTF_8))
                .startsWith("HTTP/1.1 408")
                .contains("limit_exceeded");
        assertThat(HASTY.http().metric("silt_http_running_requests")).isZero();
    }

    @Test
    void strangersTakeNoThreadAndOneConnectionTooManyIsToldSo() throws Exception {
        String metrics = "GET /metrics HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
        // More than the server has threads.
        for (int count = 0; count < CONNECTIONS; count++) {
            open(PATIENT, UNFINISHED);
        }
        await("it is full", () -> PATIENT.http().exchange(metrics).matches("(?s)HTTP/1.1 503.*overloaded.*60 conn.*"));
        assertThat(PATIENT.http().get("/health/ready").statusCode()).isEqualTo(200);
        closeSockets();
        await("it has room", () -> PATIENT.http().exchange(metrics).startsWith("HTTP/1.1 401"));
    }

    @Test
    void largeBodiesTogetherTakeOnlyAShareOfTheHeap(@TempDir Path folder) throws Exception {
        try (Node node =
                Node.start(NodeSettings.local(folder, TestKafka.shared().bootstrapServers()))) {
            Http http = new Http(node.uri());
            byte[] allButOne = new byte[Limits.STATEMENT_BYTES - 1];
            for (long sent = 0; sent < Runtime.getRuntime().maxMemory() / 16; sent += allButOne.length) {
                sockets.add(http.open(head(Limits.STATEMENT_BYTES)));
                sockets.getLast().getOutputStream().write(allButOne);
            }
            await(
                    "one is refused",
                    () -> http.metric("silt_query_duration_seconds_count{outcome=\"unavailable\"}") > 0);
            assertThat(http.rows("SELECT 1")).isEqualTo("[[1]]");

            closeSockets();
            await("they have ended", () -> http.metric("silt_http_running_requests") == 0);
            assertThat(http.rows("SELECT 1" + " ".repeat(Limits.STATEMENT_BYTES - 100)))
                    .isEqualTo("[[1]]");
        }
    }

    @Test
    void aStopWaitsForAnAnswerThatIsStillOwed(@TempDir Path folder) throws Exception {
        Node node = Node.start(NodeSettings.local(folder, TestKafka.shared().bootstrapServers())
                .withHttpLimits(new HttpLimits(1, CONNECTIONS, LONG, LONG, Duration.ofMinutes(2))));
        Http http = new Http(node.uri());
        int length = Limits.STATEMENT_BYTES + 1;
        // The request is refused and gives up its place at once, but the answer waits for the body.
        try (Socket socket = http.open(head(length))) {
            await("it is refused", () -> http.metric("silt_query_duration_seconds_count{outcome=\"refused\"}") == 1);
            Thread.ofPlatform().start(node::close);
            await("the server takes no requests", () -> http.get("/health/live").statusCode() == 503);
            socket.getOutputStream().write(new byte[length]);
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 413")
                    .contains("limit_exceeded");
        } finally {
            node.close();
        }
    }

    private static String head(int bodyBytes) {
        return "POST /v1/sql HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n".formatted(bodyBytes);
    }

    private Socket open(TestNode node, String text) throws IOException {
        sockets.add(node.http().open(text));
        return sockets.getLast();
    }

    private static boolean trickle(Socket socket) {
        try {
            socket.getOutputStream().write(' ');
            return true;
        } catch (IOException _) {
            return false;
        }
    }
}

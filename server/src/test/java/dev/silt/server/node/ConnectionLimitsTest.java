package dev.silt.server.node;

import static dev.silt.server.node.Http.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.api.http.HttpLimits;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConnectionLimitsTest {
    private static final Duration SHORT = Duration.ofSeconds(2);
    private static final Duration LONG = Duration.ofHours(1);
    private static final int CONNECTIONS = 60;
    private static final String LIVE = "GET /health/live HTTP/1.1\r\nHost: localhost\r\n\r\n";
    private static final String UNFINISHED = "POST /v1/sql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n";

    @RegisterExtension
    static final TestNode HASTY =
            new TestNode(settings -> settings.withHttpLimits(new HttpLimits(8, CONNECTIONS, SHORT, SHORT)));

    @RegisterExtension
    static final TestNode PATIENT =
            new TestNode(settings -> settings.withHttpLimits(new HttpLimits(1, CONNECTIONS, LONG, LONG))).withTokens();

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

package dev.silt.trino.read;

import static dev.silt.trino.testing.SiltProcess.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.silt.trino.client.Cluster;
import dev.silt.trino.client.Part;
import dev.silt.trino.config.SiltConfig;
import dev.silt.trino.snapshot.QuerySnapshot;
import dev.silt.trino.table.SiltColumn;
import dev.silt.trino.table.SiltTable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stand-in for a node that refuses a query twice as overloaded, and then never finishes it. */
class SilentNodeTest {
    private static final String RENEWAL = "POST /v1/leases/x/renew";
    private static final String QUERY = "POST /v1/sql";

    private final List<String> requests = new CopyOnWriteArrayList<>();
    private volatile boolean leaseIsLost;
    private volatile boolean sendsHeaders;
    private HttpServer server;
    private URI node;
    private Cluster cluster;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(Inet4Address.ofLiteral("127.0.0.1"), 0), 0, "/", this::answer);
        server.start();
        node = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
        cluster = new Cluster(new SiltConfig(Map.of("silt.shards", node.toString(), "silt.lease-ttl", "200ms")));
    }

    @AfterEach
    void stop() {
        cluster.close();
        server.stop(0);
    }

    @Test
    void aLeaseIsRenewedUntilTheQueryEnds() throws Exception {
        QuerySnapshot snapshot = new QuerySnapshot(cluster, false);
        assertThat(snapshot.tableNames()).containsExactly("t");
        await("it is renewed", () -> Collections.frequency(requests, RENEWAL) >= 2);
        snapshot.close();
        await("it is released", () -> requests.contains("DELETE /v1/leases/x"));
        assertThatThrownBy(snapshot::tableNames).hasMessageContaining("the query has ended");
        assertThat(requests).containsOnlyOnce("POST /v1/leases");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSilentStreamIsAwaitedForAsLongAsItsLeaseLives(boolean afterHeaders) throws Exception {
        sendsHeaders = afterHeaders;
        List<SiltColumn> columns = List.of(SiltColumn.stored("n", "BIGINT"));
        try (ShardStream stream =
                new ShardStream(cluster, new Part(node, "x", "t", 0, 0), SiltTable.whole("t", columns), columns)) {
            CompletableFuture<?> page = CompletableFuture.supplyAsync(stream::next, cluster.threads());
            await(
                    "it has asked again, and probed",
                    () -> Collections.frequency(requests, QUERY) == 3
                            && requests.size() - requests.lastIndexOf(QUERY) > 2);
            assertThat(page).isNotDone();
            leaseIsLost = true;
            await("it gives up", page::isDone);
            assertThatThrownBy(page::join).hasMessageContaining("broke off").hasMessageContaining("answered 404");
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        String request =
                exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath();
        exchange.getRequestBody().readAllBytes();
        requests.add(request);
        if (request.equals(QUERY) && Collections.frequency(requests, QUERY) > 2) {
            if (sendsHeaders) {
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody().flush();
            }
            return;
        }
        byte[] body = "{\"id\": \"x\", \"tables\": [\"T\"]}".getBytes(UTF_8);
        exchange.sendResponseHeaders(request.equals(QUERY) ? 503 : leaseIsLost ? 404 : 200, body.length);
        try (exchange) {
            exchange.getResponseBody().write(body);
        }
    }
}

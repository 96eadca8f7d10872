package dev.silt.server.demo;

import static dev.silt.server.node.Http.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    private static final String LAST_ID = "SELECT max(id) FROM orders";
    private static final String ORDERS_THAT_DIFFER_FROM_THEIR_ITEMS = """
            SELECT count(*) FROM orders
            FULL JOIN (SELECT order_id, sum(quantity * price) AS amount FROM order_items GROUP BY order_id) AS items
              ON id = order_id
            WHERE total IS DISTINCT FROM amount""";

    @TempDir
    Path folder;

    @Test
    void keepsItsBooksStraightAndGoesOnAfterARestart() throws Exception {
        NodeSettings settings = NodeSettings.local(folder, TestKafka.shared().bootstrapServers());
        long lastId = Shop.PAST_ORDERS;
        for (int run = 0; run < 2; run++) {
            try (Node node = Node.start(settings);
                    SiltClient silt = new SiltClient(node.uri())) {
                long target = lastId + 2000;
                try (Demo _ = Demo.start(node, 4000)) {
                    await("orders arrive", () -> silt.rows(LAST_ID).at("/0/0").asLong() > target);
                }
                lastId = silt.latestRows(LAST_ID).at("/0/0").asLong();
                assertThat(silt.rows(ORDERS_THAT_DIFFER_FROM_THEIR_ITEMS)).hasToString("[[0]]");
                assertThat(silt.rows("SELECT count(*) FROM system.dead_letters"))
                        .hasToString("[[0]]");
                assertThat(silt.rows("SELECT count(*) FROM orders").at("/0/0").asLong())
                        .as("some orders are deleted")
                        .isBetween(target - 1000, lastId - 1);
                assertThat(silt.rows(Demo.SAMPLE_QUERY).toString()).contains("placed", "paid", "shipped", "delivered");
            }
        }
    }

    @Test
    void leavesAUsersOwnTablesAlone() {
        try (Node node =
                        Node.start(NodeSettings.local(folder, TestKafka.shared().bootstrapServers()));
                SiltClient silt = new SiltClient(node.uri())) {
            silt.rows("CREATE TABLE Orders (id BIGINT PRIMARY KEY)");
            assertThatThrownBy(() -> Demo.start(node, 1)).hasMessageContaining("--data-dir");
            assertThat(silt.rows("SELECT count(*) FROM system.sources")).hasToString("[[0]]");
        }
    }
}

package dev.silt.server.demo;

import dev.silt.server.node.Node;
import dev.silt.sql.Session;
import dev.silt.sql.spi.CollectedRows;
import java.time.Duration;
import java.util.List;

/** SQL for the demo's own bookkeeping. It runs inside the process, so it needs no token and no certificate. */
record LocalSql(Node node) {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** The values of the last statement, as text. */
    List<List<String>> rows(String script) {
        CollectedRows rows = new CollectedRows();
        try (Session session = node.sql().openSession()) {
            session.execute(script, List.of(), null, rows);
        }
        return rows.asText();
    }

    List<List<String>> latestRows(String script) {
        node.sources().awaitLatest(PATIENCE);
        return rows(script);
    }
}

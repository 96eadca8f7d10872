package dev.silt.server.demo;

import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import dev.silt.server.node.Node;
import dev.silt.sql.Session;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** SQL for the demo's own bookkeeping. It runs inside the process, so it needs no token and no certificate. */
record LocalSql(Node node) {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** The values of the last statement, as text. */
    List<List<String>> rows(String script) {
        List<List<String>> rows = new ArrayList<>();
        try (Session session = node.sql().openSession()) {
            session.execute(script, List.of(), null, new ResultConsumer() {
                private List<ResultColumn> columns = List.of();

                @Override
                public void columns(List<ResultColumn> described) {
                    columns = described;
                }

                @Override
                public void rows(Batch batch) {
                    for (int index = 0; index < batch.selection().count(); index++) {
                        int row = batch.selection().rows()[index];
                        List<String> values = new ArrayList<>();
                        for (int column = 0; column < columns.size(); column++) {
                            values.add(String.valueOf(
                                    Values.read(columns.get(column).type(), batch.column(column), row)));
                        }
                        rows.add(values);
                    }
                }
            });
        }
        return rows;
    }

    List<List<String>> latestRows(String script) {
        node.sources().awaitLatest(PATIENCE);
        return rows(script);
    }
}

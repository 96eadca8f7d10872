package dev.silt.sql.spi;

import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.List;

/** Keeps a small result in memory, each value as text. */
public final class CollectedRows implements ResultConsumer {
    private final List<List<String>> rows = new ArrayList<>();
    private List<ResultColumn> columns = List.of();

    public List<List<String>> asText() {
        return rows;
    }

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
                values.add(String.valueOf(Values.read(columns.get(column).type(), batch.column(column), row)));
            }
            rows.add(values);
        }
    }
}

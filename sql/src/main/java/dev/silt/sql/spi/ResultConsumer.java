package dev.silt.sql.spi;

import dev.silt.engine.vector.Batch;
import java.util.List;

/** Receives the result of a script's last statement. An exception from a method ends the script. */
public interface ResultConsumer {
    /** For a result that nobody reads. */
    ResultConsumer DISCARD = new ResultConsumer() {
        @Override
        public void columns(List<ResultColumn> columns) {}

        @Override
        public void rows(Batch batch) {}
    };

    /** Called once, before any rows. The list is empty for a statement without a result. */
    void columns(List<ResultColumn> columns);

    /** Called for one batch at a time, in order. Only the selected rows count, and only during the call. */
    void rows(Batch batch);
}

package dev.silt.api.http;

import dev.silt.api.format.ResultFormat;
import dev.silt.api.format.ResultWriter;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import dev.silt.sql.ScriptResult;
import dev.silt.sql.spi.ResultColumn;
import dev.silt.sql.spi.ResultConsumer;
import java.io.IOException;
import java.util.List;
import org.eclipse.jetty.http.HttpStatus;

/** Sends a result as it is produced. Its start is held back, so that a small one is a single write with a true status. */
final class ResultStream implements ResultConsumer {
    private static final int FLUSH_BYTES = 128 << 10;

    private final Exchange exchange;
    private final String contentType;
    private final TextBuffer buffer = new TextBuffer();
    private final ResultWriter writer;

    ResultStream(Exchange exchange, ResultFormat format, boolean forSpreadsheet) {
        this.exchange = exchange;
        contentType = format.contentType();
        writer = format.writer(buffer, forSpreadsheet);
    }

    @Override
    public void columns(List<ResultColumn> columns) {
        writer.begin(columns);
    }

    @Override
    public void rows(Batch batch) {
        ValueVector[] columns = batch.columns();
        int[] rows = batch.selection().rows();
        int count = batch.selection().count();
        for (int next = 0; next < count; ) {
            next = writer.rows(columns, rows, next, count);
            if (buffer.length() >= FLUSH_BYTES) {
                flush();
            }
        }
    }

    void end(ScriptResult result, long elapsedNanos) {
        writer.end(result, elapsedNanos);
        exchange.send(HttpStatus.OK_200, contentType, buffer.data(), buffer.length());
    }

    /** Once the status has gone, the body ends with the cause, and the connection is dropped. */
    void fail(SiltException failure) {
        if (exchange.hasSentBytes()) {
            writer.fail(failure);
            try {
                flush();
            } catch (SiltException _) {
                // There is nobody left to tell.
            }
        }
        Responses.error(exchange, failure);
    }

    private void flush() {
        try {
            exchange.stream(contentType, buffer.data(), buffer.length());
            buffer.clear();
        } catch (IOException failure) {
            throw new SiltException(ErrorCode.CANCELLED, "the client disconnected or stopped reading", failure);
        }
    }
}

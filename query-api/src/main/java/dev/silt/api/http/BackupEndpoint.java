package dev.silt.api.http;

import dev.silt.engine.backup.Archive;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.OutputStream;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams a backup. A failure after the first byte drops the connection, and leaves an archive that does not open. */
final class BackupEndpoint {
    private static final Logger LOG = LoggerFactory.getLogger(BackupEndpoint.class);
    private static final String ZIP = "application/zip";

    private final RunningRequests running;

    BackupEndpoint(RunningRequests running) {
        this.running = running;
    }

    void answer(Exchange exchange, Backend backend) throws IOException {
        Body body = new Body(exchange);
        try (RunningRequests.Slot _ = running.admit(exchange, exchange.endPoint()::close)) {
            Archive.write(backend.database(), body);
        } catch (SiltException failure) {
            LOG.warn("A backup failed: {}", failure.getMessage());
            throw failure;
        }
        body.end();
    }

    private static final class Body extends OutputStream {
        private final Exchange exchange;
        private final byte[] buffer = new byte[256 << 10];
        private int filled;

        Body(Exchange exchange) {
            this.exchange = exchange;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int done = 0; done < length; ) {
                if (filled == buffer.length) {
                    nameFile();
                    exchange.stream(ZIP, buffer, filled);
                    filled = 0;
                }
                int step = Math.min(length - done, buffer.length - filled);
                System.arraycopy(bytes, offset + done, buffer, filled, step);
                filled += step;
                done += step;
            }
        }

        void end() {
            nameFile();
            exchange.send(HttpStatus.OK_200, ZIP, buffer, filled);
        }

        private void nameFile() {
            if (!exchange.hasSentBytes()) {
                exchange.setHeader(HttpHeader.CONTENT_DISPOSITION, "attachment; filename=\"silt-backup.zip\"");
            }
        }
    }
}

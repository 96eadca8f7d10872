package dev.silt.bench.peer;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;

/** Reads one table as the Trino connector does: at a lease, in ranges of row groups, as Arrow. It decodes no value. */
public final class LeasedScans implements AutoCloseable {
    public record Shipped(long rows, long bytes) {
        Shipped plus(Shipped other) {
            return new Shipped(rows + other.rows, bytes + other.bytes);
        }
    }

    private static final int PREFIX_BYTES = 8;

    private final URI server;
    private final String table;
    private final String lease;
    private final int rowGroups;
    private final ExecutorService streams;

    public LeasedScans(URI server, String table, int streamCount) throws IOException {
        this.server = server;
        this.table = table;
        lease = json(request("POST", "/v1/leases?ttl=10m")).path("id").asText();
        rowGroups = json(request("GET", "/v1/leases/" + lease + "/tables/" + table))
                .path("row_groups")
                .asInt();
        streams = Executors.newFixedThreadPool(streamCount);
    }

    public int rowGroups() {
        return rowGroups;
    }

    /** Runs the query on each of some equal ranges of the table. */
    public Shipped run(String sql, int splits) throws IOException {
        json(request("POST", "/v1/leases/" + lease + "/renew"));
        List<CompletableFuture<Shipped>> parts = new ArrayList<>();
        for (long split = 0; split < splits; split++) {
            String range = rowGroups * split / splits + "-" + (rowGroups * (split + 1) / splits - 1);
            parts.add(CompletableFuture.supplyAsync(() -> stream(sql, range), streams));
        }
        return parts.stream().map(CompletableFuture::join).reduce(new Shipped(0, 0), Shipped::plus);
    }

    @Override
    public void close() throws IOException {
        streams.close();
        json(request("DELETE", "/v1/leases/" + lease));
    }

    private Shipped stream(String sql, String range) {
        try {
            HttpURLConnection request = request(
                    "POST", "/v1/sql?format=arrow&lease=%s&table=%s&row_groups=%s".formatted(lease, table, range));
            request.setDoOutput(true);
            request.getOutputStream().write(sql.getBytes(StandardCharsets.UTF_8));
            try (DataInputStream body = new DataInputStream(request.getInputStream())) {
                return count(body);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Shipped count(DataInputStream stream) throws IOException {
        Shipped shipped = new Shipped(0, PREFIX_BYTES);
        byte[] body = {};
        for (int length = metadataLength(stream); length > 0; length = metadataLength(stream)) {
            Message message = Message.getRootAsMessage(
                    ByteBuffer.wrap(stream.readNBytes(length)).order(LITTLE_ENDIAN));
            int bodyLength = Math.toIntExact(message.bodyLength());
            body = body.length < bodyLength ? new byte[bodyLength] : body;
            stream.readFully(body, 0, bodyLength);
            long rows = message.headerType() == MessageHeader.RecordBatch
                    ? ((RecordBatch) message.header(new RecordBatch())).length()
                    : 0;
            shipped = shipped.plus(new Shipped(rows, (long) PREFIX_BYTES + length + bodyLength));
        }
        return shipped;
    }

    /** The prefix is a marker, and then the length in little-endian order. */
    private static int metadataLength(DataInputStream stream) throws IOException {
        return Integer.reverseBytes((int) stream.readLong());
    }

    private HttpURLConnection request(String method, String path) throws IOException {
        HttpURLConnection request =
                (HttpURLConnection) server.resolve(path).toURL().openConnection(Proxy.NO_PROXY);
        request.setRequestMethod(method);
        return request;
    }

    private static JsonNode json(HttpURLConnection request) throws IOException {
        try (InputStream body = request.getInputStream()) {
            return new JsonMapper().readTree(body);
        }
    }
}

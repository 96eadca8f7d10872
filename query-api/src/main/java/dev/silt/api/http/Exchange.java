package dev.silt.api.http;

import dev.silt.sql.spi.Identity;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.http.PreEncodedHttpField;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.EofException;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** One request and its response, which ends with exactly one {@link #send} or {@link #abort}. */
final class Exchange {
    private static final HttpField NO_SNIFFING = new PreEncodedHttpField("X-Content-Type-Options", "nosniff");
    private static final HttpField NO_CACHING = new PreEncodedHttpField(HttpHeader.CACHE_CONTROL, "no-store");

    private final Request request;
    private final Response response;
    private final Callback callback;
    private final HttpLimits limits;
    private @Nullable InputStream body;
    private @Nullable Identity identity;
    private List<String> pathVariables = List.of();
    private volatile boolean lastOnConnection;

    Exchange(Request request, Response response, Callback callback, HttpLimits limits) {
        this.limits = limits;
        this.request = request;
        this.response = response;
        this.callback = callback;
    }

    Request request() {
        return request;
    }

    HttpLimits limits() {
        return limits;
    }

    void admit(@Nullable Identity sender, List<String> variables) {
        identity = sender;
        pathVariables = variables;
    }

    /** Only a route with a least role has one. */
    Identity identity() {
        return Objects.requireNonNull(identity);
    }

    /** The decoded value of a segment such as {@code {table}}, counted from 0 among those. */
    String pathVariable(int index) {
        return pathVariables.get(index);
    }

    EndPoint endPoint() {
        return request.getConnectionMetaData().getConnection().getEndPoint();
    }

    InputStream body() {
        if (body == null) {
            body = new FilterInputStream(Content.Source.asInputStream(request)) {
                /** Jetty would fail the response if the body were closed before its end. */
                @Override
                public void close() {}
            };
        }
        return body;
    }

    /** Runs {@code then} once the rest of the body has been dropped, perhaps on another thread. */
    void discardBody(Runnable then) {
        if (body == null && request.getHeaders().contains(HttpHeader.EXPECT)) {
            then.run();
        } else {
            BodyDiscarder.discard(this, limits.greeting(), then);
        }
    }

    void setHeader(HttpHeader header, String value) {
        response.getHeaders().put(header, value);
    }

    void setHeader(String name, String value) {
        response.getHeaders().put(name, value);
    }

    void closeConnectionAfterwards() {
        lastOnConnection = true;
    }

    boolean hasSentBytes() {
        return response.isCommitted();
    }

    /** Sends a part of a 200 response, and waits until the client has room for it. */
    void stream(String contentType, byte[] data, int length) throws IOException {
        if (!response.isCommitted() && hasChunks()) {
            // For a client that says "Connection: close", Jetty would end the body by closing, just as a failure does.
            setHeader(HttpHeader.TRANSFER_ENCODING, "chunked");
        }
        start(HttpStatus.OK_200, contentType);
        Content.Sink.write(response, false, ByteBuffer.wrap(data, 0, length));
    }

    /** Sends a whole 200 response. */
    void send(String contentType, String text) {
        byte[] data = text.getBytes(StandardCharsets.UTF_8);
        send(HttpStatus.OK_200, contentType, data, data.length);
    }

    /** Sends the whole response, or its last part. */
    void send(int status, String contentType, byte[] data, int length) {
        start(status, contentType);
        Callback done = lastOnConnection ? Callback.from(endPoint()::shutdownOutput, callback) : callback;
        response.write(true, ByteBuffer.wrap(data, 0, length), done);
    }

    /** Drops the connection without the final chunk, or resets it under HTTP/1.0. Clients report both as errors. */
    void abort(Throwable cause) {
        if (!hasChunks() && endPoint().getTransport() instanceof SocketChannel socket) {
            try {
                socket.setOption(StandardSocketOptions.SO_LINGER, 0);
            } catch (IOException _) {
                // It is closed already.
            }
        }
        callback.failed(new EofException(cause));
    }

    private boolean hasChunks() {
        return request.getConnectionMetaData().getHttpVersion() == HttpVersion.HTTP_1_1;
    }

    private void start(int status, String contentType) {
        if (!response.isCommitted()) {
            response.setStatus(status);
            response.getHeaders().put(HttpHeader.CONTENT_TYPE, contentType).put(NO_SNIFFING);
            if (!response.getHeaders().contains(HttpHeader.CACHE_CONTROL)) {
                response.getHeaders().put(NO_CACHING);
            }
        }
    }
}

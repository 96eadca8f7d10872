package dev.silt.api.postgres;

import dev.silt.api.access.Connections;
import dev.silt.engine.pipeline.Cancellation;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** A client's socket: its encryption, its deadlines, and the reason for which it must end. */
final class Wire implements AutoCloseable {
    private static final int SLICE_BYTES = 64 << 10;

    private record Deadline(long nanos, Runnable action) {}

    private final Socket socket;
    private Socket transport;
    private InputStream in;
    private volatile @Nullable WatchedInput watched;
    private volatile @Nullable Deadline readDeadline;
    private volatile @Nullable Deadline writeDeadline;
    private volatile @Nullable ProtocolException ending;
    private volatile @Nullable Cancellation running;

    Wire(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setKeepAlive(true);
        transport = socket;
        in = socket.getInputStream();
    }

    /** Unbuffered until {@link #loggedIn}, so that nothing sent in plain text can pass for encrypted. */
    InputStream input() {
        return in;
    }

    void encrypt(SSLContext context) throws IOException {
        SSLSocket secure = (SSLSocket) context.getSocketFactory().createSocket(socket, null, true);
        secure.startHandshake();
        transport = secure;
        in = secure.getInputStream();
    }

    void loggedIn() {
        WatchedInput input = new WatchedInput(in);
        watched = input;
        in = new BufferedInputStream(input);
    }

    /** Ends the connection unless {@link #received} comes in time. */
    void expect(@Nullable Duration limit, String sqlState, String what) {
        readDeadline = limit == null
                ? null
                : new Deadline(
                        System.nanoTime() + limit.toNanos(),
                        () -> end(ProtocolException.fatal(sqlState, "%s for %d ms".formatted(what, limit.toMillis()))));
    }

    void received() {
        readDeadline = null;
    }

    void write(byte[] data, int length) {
        try {
            for (int start = 0; start < length; start += SLICE_BYTES) {
                writeDeadline = new Deadline(System.nanoTime() + Connections.SILENCE.toNanos(), this::drop);
                transport.getOutputStream().write(data, start, Math.min(SLICE_BYTES, length - start));
            }
        } catch (IOException _) {
            drop();
            throw disconnected();
        } finally {
            writeDeadline = null;
        }
    }

    /** Names the work that a cancel request or the end of the connection stops, or none. */
    void setRunning(@Nullable Cancellation cancellation) {
        running = cancellation;
        if (cancellation != null) {
            requireOpen();
        }
    }

    void cancel(String why) {
        Cancellation cancellation = running;
        if (cancellation != null) {
            cancellation.cancel(why);
        }
    }

    /** Makes the connection's thread stop what it does and send the reason. Any thread may call it. */
    void end(ProtocolException reason) {
        endAfterStatement(reason);
        cancel(reason.getMessage());
    }

    /** As {@link #end}, but lets a running statement finish. */
    synchronized void endAfterStatement(ProtocolException reason) {
        if (ending == null) {
            ending = reason;
        }
        try {
            socket.shutdownInput();
        } catch (IOException _) {
            // It is shut or closed already.
        }
    }

    void requireOpen() {
        ProtocolException reason = ending;
        if (reason != null) {
            throw reason;
        }
    }

    /** Called now and then by the server's watcher. It never blocks. */
    void watch(long nowNanos) {
        enforce(readDeadline, nowNanos);
        enforce(writeDeadline, nowNanos);
        WatchedInput input = watched;
        if (running != null && input != null && ending == null) {
            input.readAhead(() -> {
                if (ending == null) {
                    end(disconnected());
                }
            });
        }
    }

    /** Closes the socket under whoever is blocked on it. */
    void drop() {
        end(disconnected());
        closeQuietly(socket);
    }

    @Override
    public void close() {
        // TLS writes as it closes.
        writeDeadline = new Deadline(System.nanoTime() + Connections.GREETING_TIME.toNanos(), this::drop);
        closeQuietly(transport);
        closeQuietly(socket);
    }

    static void closeQuietly(Closeable closeable) {
        try {
            closeable.close();
        } catch (IOException _) {
            // Nothing more can be done for it.
        }
    }

    private static void enforce(@Nullable Deadline deadline, long nowNanos) {
        if (deadline != null && nowNanos - deadline.nanos() > 0) {
            deadline.action().run();
        }
    }

    private static ProtocolException disconnected() {
        return ProtocolException.fatal(SqlState.CONNECTION_FAILURE, "the client disconnected or stopped reading");
    }
}

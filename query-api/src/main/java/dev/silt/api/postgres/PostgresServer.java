package dev.silt.api.postgres;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.silt.api.access.Access;
import dev.silt.api.access.Connections;
import dev.silt.api.serving.Admission;
import dev.silt.api.serving.Failures;
import dev.silt.api.serving.QueryMeters;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.Session;
import dev.silt.sql.spi.Identity;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for PostgreSQL's clients. It does so from the start, and turns them away until it serves. */
public final class PostgresServer implements AutoCloseable {
    /** Clients that have logged in. */
    public static final int DEFAULT_MAX_SESSIONS = 256;

    private static final Logger LOG = LoggerFactory.getLogger(PostgresServer.class);
    private static final Duration WATCH_INTERVAL = Duration.ofMillis(100);
    private static final Duration GRACE = Duration.ofSeconds(2);

    /** For logins, refusals and cancel requests while every session is taken. */
    private static final int SPARE_CONNECTIONS = 128;

    private final ServerSocket listener;
    private final Access access;
    private final Admission admission;
    private final QueryMeters meters;
    private final int maxSessions;
    private final Semaphore freeSessions;
    private final Map<Wire, Thread> connections = new ConcurrentHashMap<>();

    /** By the key of a cancel request: a number, and a secret in the lower half. */
    private final Map<Long, Wire> sessions = new ConcurrentHashMap<>();

    private final AtomicInteger lastNumber = new AtomicInteger();
    private final SecureRandom secrets = new SecureRandom();
    private final Thread acceptor = thread("silt-postgres-acceptor", this::accept);
    private final Thread watcher = thread("silt-postgres-watcher", this::watch);
    private volatile @Nullable PostgresBackend backend;

    private PostgresServer(
            ServerSocket listener, int maxSessions, Access access, Admission admission, MeterRegistry registry) {
        this.listener = listener;
        this.maxSessions = maxSessions;
        this.access = access;
        this.admission = admission;
        freeSessions = new Semaphore(maxSessions);
        meters = new QueryMeters(registry);
        Gauge.builder("silt.postgres.connections", sessions, Map::size)
                .description("Clients that are logged in over the PostgreSQL protocol")
                .register(registry);
        Gauge.builder("silt.postgres.max.connections", () -> maxSessions)
                .description("Clients that may be logged in over the PostgreSQL protocol")
                .register(registry);
    }

    /** A port of 0 is picked freely. */
    public static PostgresServer listen(
            String host, int port, int maxSessions, Access access, Admission admission, MeterRegistry registry) {
        try {
            ServerSocket listener = new ServerSocket(port, 1024, InetAddress.getByName(host));
            PostgresServer server = new PostgresServer(listener, maxSessions, access, admission, registry);
            server.acceptor.start();
            server.watcher.start();
            return server;
        } catch (IOException failure) {
            throw new SiltException(
                    ErrorCode.UNAVAILABLE,
                    "cannot listen on %s port %d (%s): stop what is there, or choose another with --pg-port, or 0 for none"
                            .formatted(host, port, failure.getMessage()),
                    failure);
        }
    }

    public void serve(PostgresBackend ready) {
        backend = ready;
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Refuses new clients, gives running statements a moment to finish, and cancels the rest. */
    @Override
    public void close() {
        Wire.closeQuietly(listener);
        Uninterruptibles.joinUninterruptibly(acceptor);
        ProtocolException reason = ProtocolException.fatal(SqlState.SHUTDOWN, "the server is stopping");
        stopAll(wire -> wire.endAfterStatement(reason));
        stopAll(wire -> wire.end(reason));
        stopAll(Wire::drop);
        watcher.interrupt();
    }

    private void stopAll(Consumer<Wire> stop) {
        connections.keySet().forEach(stop);
        long deadline = System.nanoTime() + GRACE.toNanos();
        for (Thread thread : connections.values()) {
            Uninterruptibles.joinUninterruptibly(thread, Duration.ofNanos(deadline - System.nanoTime()));
        }
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                start(listener.accept());
            } catch (IOException | OutOfMemoryError failure) {
                if (!listener.isClosed()) {
                    LOG.warn("Cannot accept a PostgreSQL client: {}", failure.toString());
                    Uninterruptibles.sleepUninterruptibly(WATCH_INTERVAL);
                }
            }
        }
    }

    private void start(Socket socket) throws IOException {
        if (connections.size() >= maxSessions + SPARE_CONNECTIONS) {
            socket.close();
            return;
        }
        Wire wire = new Wire(socket);
        Thread thread = thread("silt-postgres", () -> {
            try (wire) {
                answer(wire, new Replies(wire));
            } catch (ProtocolException _) {
                // The client went before it could be told why it must.
            } catch (RuntimeException | Error failure) {
                // One connection's end must not pass for the death of a part of the server.
                LOG.error("A PostgreSQL connection failed", failure);
            } finally {
                connections.remove(wire);
            }
        });
        connections.put(wire, thread);
        try {
            thread.start();
        } catch (OutOfMemoryError noThread) {
            connections.remove(wire);
            wire.close();
            throw noThread;
        }
    }

    private void watch() {
        while (!Thread.currentThread().isInterrupted()) {
            try {
                LockSupport.parkNanos(WATCH_INTERVAL.toNanos());
                long now = System.nanoTime();
                connections.keySet().forEach(wire -> wire.watch(now));
            } catch (OutOfMemoryError _) {
                // The query at fault fails, and the deadlines must still be kept afterwards.
            }
        }
    }

    private void answer(Wire wire, Replies replies) {
        try {
            wire.expect(Connections.GREETING_TIME, SqlState.PROTOCOL_VIOLATION, "the login stayed unfinished");
            Login login = new Login(wire, replies, access);
            Map<String, String> settings = login.greet(this::cancel);
            if (settings != null) {
                PostgresBackend ready = backend;
                if (ready == null) {
                    throw ProtocolException.fatal(SqlState.CANNOT_CONNECT_NOW, "the server is starting");
                }
                converse(wire, replies, ready, login.authenticate(), settings);
            }
        } catch (IOException _) {
            // The client has gone, or does not speak TLS as it said.
        } catch (ProtocolException refused) {
            replies.error(true, refused.sqlState(), refused.getMessage(), 0);
        } catch (RuntimeException | VirtualMachineError thrown) {
            SiltException failure = Failures.explain(thrown);
            replies.error(true, SqlState.of(failure.code(), null), failure.getMessage(), 0);
        }
    }

    private void converse(
            Wire wire, Replies replies, PostgresBackend ready, Identity identity, Map<String, String> settings) {
        if (!freeSessions.tryAcquire()) {
            throw ProtocolException.fatal(
                    SqlState.TOO_MANY_CONNECTIONS,
                    "%d clients are connected already: close some, or use a pool".formatted(maxSessions));
        }
        long key = (long) (lastNumber.incrementAndGet() & Integer.MAX_VALUE) << Integer.SIZE
                | Integer.toUnsignedLong(secrets.nextInt());
        try (Session session = ready.sql().openSession(identity);
                Conversation conversation =
                        new Conversation(wire, replies, new Statements(session, wire, ready, admission, meters))) {
            session.settings().connect(settings, Connections.IDLE_IN_TRANSACTION);
            wire.loggedIn();
            sessions.put(key, wire);
            replies.begin('K').integer(key, Long.BYTES).end();
            conversation.run();
        } finally {
            freeSessions.release();
            sessions.remove(key);
        }
    }

    private void cancel(long key) {
        Wire wire = sessions.get(key);
        if (wire != null) {
            wire.cancel("the client asked for it");
        }
    }

    private static Thread thread(String name, Runnable work) {
        return Thread.ofPlatform().name(name).daemon().unstarted(work);
    }
}

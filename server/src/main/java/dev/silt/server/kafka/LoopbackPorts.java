package dev.silt.server.kafka;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.LinkedHashSet;
import java.util.SequencedSet;

/** Kafka must be told its ports before it binds them, since it advertises them to clients. */
public final class LoopbackPorts {
    public static final String HOST = "127.0.0.1";

    private static final int REMEMBERED_PORTS = 256;
    private static final int ATTEMPTS = 100;

    /** Until Kafka has bound a port, the system may offer it again. */
    private static final SequencedSet<Integer> RECENT = new LinkedHashSet<>();

    private LoopbackPorts() {}

    /** A port that was free a moment ago, and that no recent call has returned. */
    public static int free() {
        try {
            return probe(0);
        } catch (IOException failure) {
            throw new UncheckedIOException("no port is free on " + HOST, failure);
        }
    }

    static synchronized int probe(int port) throws IOException {
        int found = bind(port);
        for (int attempt = 1; port == 0 && RECENT.contains(found) && attempt < ATTEMPTS; attempt++) {
            found = bind(0);
        }
        RECENT.addLast(found);
        if (RECENT.size() > REMEMBERED_PORTS) {
            RECENT.removeFirst();
        }
        return found;
    }

    private static int bind(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.ofLiteral(HOST))) {
            return socket.getLocalPort();
        }
    }
}

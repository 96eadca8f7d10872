package dev.silt.server.kafka;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Kafka must be told its ports before it binds them, since it advertises them to clients. */
public final class LoopbackPorts {
    public static final String HOST = "127.0.0.1";

    private LoopbackPorts() {}

    /** A port that was free a moment ago. */
    public static int free() {
        try {
            return probe(0);
        } catch (IOException failure) {
            throw new UncheckedIOException("no port is free on " + HOST, failure);
        }
    }

    static int probe(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.ofLiteral(HOST))) {
            return socket.getLocalPort();
        }
    }
}

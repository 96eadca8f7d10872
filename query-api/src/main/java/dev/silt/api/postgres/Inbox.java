package dev.silt.api.postgres;

import dev.silt.api.access.Connections;
import dev.silt.engine.error.Limits;
import dev.silt.sql.Session;
import dev.silt.sql.spi.TransactionState;
import java.io.DataInputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads the messages of a client that has logged in, within the limits on their size and on waiting for them. */
final class Inbox {

    private final Wire wire;
    private final Session session;
    private @Nullable Message next;

    Inbox(Wire wire, Session session) {
        this.wire = wire;
        this.session = session;
    }

    Message take() {
        Message message = peek();
        next = null;
        return message;
    }

    /** Waiting here holds no client up: until it sends Flush or Sync, it may expect no answer. */
    Message peek() {
        if (next == null) {
            next = read();
        }
        return next.copy();
    }

    private Message read() {
        wire.requireOpen();
        if (session.transactionState() == TransactionState.IDLE) {
            wire.expect(session.settings().idleTimeout(), SqlState.IDLE_SESSION, "the connection was idle");
        } else {
            wire.expect(
                    session.settings().idleInTransactionTimeout(),
                    SqlState.IDLE_IN_TRANSACTION,
                    "the transaction was rolled back, since it was idle");
        }
        try {
            char type = (char) new DataInputStream(wire.input()).readUnsignedByte();
            wire.expect(Connections.SILENCE, SqlState.PROTOCOL_VIOLATION, "a message stayed unfinished");
            return Message.read(type, wire.input(), Limits.STATEMENT_BYTES);
        } catch (IOException _) {
            wire.requireOpen();
            return new Message('X', new byte[0]);
        } finally {
            wire.received();
        }
    }
}

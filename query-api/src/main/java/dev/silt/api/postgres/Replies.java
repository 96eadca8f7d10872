package dev.silt.api.postgres;

import dev.silt.engine.text.TextBuffer;

/** Writes the server's messages. They gather until a flush, or until there are enough to send. */
final class Replies {
    private static final int FLUSH_BYTES = 64 << 10;

    private final Wire wire;
    private TextBuffer out = new TextBuffer();

    /** Where the last whole message ends. */
    private int complete;

    Replies(Wire wire) {
        this.wire = wire;
    }

    /** Starts a message, and drops any that a failure left unfinished. */
    Replies begin(char type) {
        out.truncate(complete);
        out.append(type);
        return int32(0);
    }

    void end() {
        put(complete + 1, out.length() - complete - 1, Integer.BYTES);
        complete = out.length();
        if (complete >= FLUSH_BYTES) {
            flush();
        }
    }

    Replies character(char value) {
        out.append(value);
        return this;
    }

    Replies int16(int value) {
        return integer(value, Short.BYTES);
    }

    Replies int32(int value) {
        return integer(value, Integer.BYTES);
    }

    Replies integer(long value, int bytes) {
        put(out.extend(bytes), value, bytes);
        return this;
    }

    /** A zero byte would end the field early, and make the rest pass for other fields. */
    Replies string(String text) {
        out.append(text.replace('\0', '\uFFFD')).appendByte(0);
        return this;
    }

    /** Where the message's next bytes go. */
    TextBuffer buffer() {
        return out;
    }

    /** Fills in a number for which room was left. */
    void put(int at, long value, int bytes) {
        byte[] data = out.data();
        for (int index = 0; index < bytes; index++) {
            data[at + index] = (byte) (value >> (Byte.SIZE * (bytes - 1 - index)));
        }
    }

    void flush() {
        TextBuffer full = out;
        int length = complete;
        complete = 0;
        if (full.data().length > 4 * FLUSH_BYTES) {
            // One large row must not stay with an idle connection.
            out = new TextBuffer();
        }
        wire.write(full.data(), length);
    }

    /** The position counts characters of the query from 1, and is 0 if there is none. */
    void error(boolean fatal, String sqlState, String message, int position) {
        String severity = fatal ? "FATAL" : "ERROR";
        begin('E').character('S').string(severity).character('V').string(severity);
        character('C').string(sqlState).character('M').string(message);
        if (position > 0) {
            character('P').string(Integer.toString(position));
        }
        if (message.equals(ResultShape.CHANGED)) {
            // Drivers know by this name that they may prepare the statement again.
            character('R').string("RevalidateCachedQuery");
        }
        character('\0').end();
        flush();
    }
}

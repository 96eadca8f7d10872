package dev.silt.server.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sends the protocol's messages one by one, and shows each answer as a line, so that two servers can be compared. */
final class WireClient implements AutoCloseable {
    static final int VERSION = 3 << 16;
    static final String CLOSED = "closed";

    /** Only a bound on a test that has already failed. */
    private static final int PATIENCE_MILLIS = 120_000;

    private final Socket socket;
    private final DataInputStream in;
    private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private long key;
    private String lastError = "";
    private List<byte[]> lastRow = List.of();

    WireClient(int port) throws IOException {
        socket = new Socket(InetAddress.ofLiteral("127.0.0.1"), port);
        socket.setSoTimeout(PATIENCE_MILLIS);
        socket.setTcpNoDelay(true);
        in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    }

    static WireClient loggedIn(int port) throws IOException {
        WireClient client = new WireClient(port);
        assertThat(client.startUp(VERSION, "TimeZone", "UTC").answers()).endsWith("Z I");
        return client;
    }

    /** A string ends with a zero, a byte array goes as it is, and numbers go at their width. */
    static byte[] fields(Object... fields) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        for (Object field : fields) {
            switch (field) {
                case String text -> out.write((text + "\0").getBytes(UTF_8));
                case Character letter -> out.write(letter);
                case Short number -> out.writeShort(number);
                case Integer number -> out.writeInt(number);
                case Long number -> out.writeLong(number);
                default -> out.write((byte[]) field);
            }
        }
        return bytes.toByteArray();
    }

    WireClient raw(Object... fields) throws IOException {
        pending.write(fields(fields));
        return this;
    }

    WireClient send(char type, Object... fields) throws IOException {
        byte[] body = fields(fields);
        return raw(type, body.length + Integer.BYTES, body);
    }

    WireClient startUp(int version, String... settings) throws IOException {
        byte[] body = fields(version, "user", "postgres", fields((Object[]) settings), "");
        return raw(body.length + Integer.BYTES, body);
    }

    WireClient parse(String name, String sql, Integer... types) throws IOException {
        return send('P', name, sql, (short) types.length, fields((Object[]) types));
    }

    WireClient bind(String portal, String statement, String... texts) throws IOException {
        return bind(
                portal,
                statement,
                false,
                Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList());
    }

    /** The one format holds for the values and for the result. */
    WireClient bind(String portal, String statement, boolean binary, List<byte[]> values) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (byte[] value : values) {
            all.write(value == null ? fields(-1) : fields(value.length, value));
        }
        byte[] formats = fields((short) 1, (short) (binary ? 1 : 0));
        return send('B', portal, statement, formats, (short) values.size(), all.toByteArray(), formats);
    }

    WireClient execute(String portal, int rows) throws IOException {
        return send('E', portal, rows);
    }

    /** Parse, Bind, Describe and Execute, without a Sync. */
    WireClient extended(String sql, String... texts) throws IOException {
        return parse("", sql).bind("", "", texts).send('D', 'P', "").execute("", 0);
    }

    List<String> query(String sql) throws IOException {
        return send('Q', sql).answers();
    }

    List<String> sync() throws IOException {
        return send('S').answers();
    }

    WireClient flush() throws IOException {
        pending.writeTo(socket.getOutputStream());
        pending.reset();
        return this;
    }

    /** Up to ReadyForQuery or the end of the connection. */
    List<String> answers() throws IOException {
        List<String> lines = new ArrayList<>();
        do {
            lines.add(next());
        } while (!lines.getLast().startsWith("Z") && !lines.getLast().equals(CLOSED));
        return lines;
    }

    /** Sends no more, and reads to the end. */
    List<String> finish() throws IOException {
        flush();
        socket.shutdownOutput();
        List<String> lines = new ArrayList<>();
        while (!lines.contains(CLOSED)) {
            lines.addAll(answers());
        }
        return lines;
    }

    String next() throws IOException {
        try {
            flush();
            char type = (char) in.readUnsignedByte();
            ByteBuffer body = ByteBuffer.wrap(in.readNBytes(in.readInt() - Integer.BYTES));
            return type == 'N' ? next() : (type + " " + show(type, body)).strip();
        } catch (EOFException | SocketException _) {
            return CLOSED;
        }
    }

    long key() {
        return key;
    }

    String lastError() {
        return lastError;
    }

    List<byte[]> lastRow() {
        return lastRow;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private String show(char type, ByteBuffer body) {
        List<String> parts = new ArrayList<>();
        switch (type) {
            case 'C', 'S' -> {
                while (body.hasRemaining()) {
                    parts.add(string(body));
                }
            }
            case 'Z' -> parts.add(Character.toString(body.get()));
            case 'K' -> key = body.getLong();
            case 'R', 'v' -> parts.add(Integer.toString(body.getInt()));
            case 't' -> IntStream.range(0, body.getShort()).forEach(_ -> parts.add(Integer.toString(body.getInt())));
            case 'T' -> IntStream.range(0, body.getShort()).forEach(_ -> parts.add(column(body)));
            case 'D' -> {
                lastRow = IntStream.range(0, body.getShort())
                        .mapToObj(_ -> value(body))
                        .toList();
                lastRow.forEach(value -> parts.add(value == null ? "NULL" : printable(value)));
            }
            case 'E' -> {
                for (byte field = body.get(); field != 0; field = body.get()) {
                    String text = string(body);
                    lastError = field == 'M' ? text : lastError;
                    if (field == 'V' || field == 'C' || field == 'P') {
                        parts.add(text);
                    }
                }
            }
            default -> assertThat(body.remaining()).as("the body of %s", type).isZero();
        }
        return String.join(" ", parts);
    }

    /** Its name, type, length, modifier and format. */
    private static String column(ByteBuffer body) {
        String name = string(body);
        body.position(body.position() + Integer.BYTES + Short.BYTES);
        return "%s:%d:%d:%d:%d".formatted(name, body.getInt(), body.getShort(), body.getInt(), body.getShort());
    }

    private static byte[] value(ByteBuffer body) {
        int length = body.getInt();
        if (length < 0) {
            return null;
        }
        byte[] value = new byte[length];
        body.get(value);
        return value;
    }

    private static String printable(byte[] value) {
        String text = new String(value, ISO_8859_1);
        return text.matches("[ -~]+") ? text : "<" + HexFormat.of().formatHex(value) + ">";
    }

    private static String string(ByteBuffer body) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        for (byte next = body.get(); next != 0; next = body.get()) {
            text.write(next);
        }
        return text.toString(UTF_8);
    }
}

package dev.silt.api.postgres;

import static java.util.Objects.requireNonNull;

import dev.silt.api.access.Access;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Names;
import dev.silt.sql.spi.Identity;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The start of a connection: encryption, the client's settings, and its token. */
final class Login {
    /** No HTTP request or TLS record begins with so small a number, so a browser gets no further. */
    private static final int MAX_BYTES = 10_000;

    private static final int MAJOR_VERSION = 3;
    private static final int CANCEL_REQUEST = 1234 << 16 | 5678;
    private static final int TLS_REQUEST = 1234 << 16 | 5679;
    private static final int GSS_REQUEST = 1234 << 16 | 5680;
    private static final int ASK_FOR_PASSWORD = 3;
    private static final Pattern OPTION =
            Pattern.compile("\\G\\s*(?:-c\\s*|--)([\\w.-]+)=((?:[^\\s\\\\]++|\\\\.)*+)\\s*");

    private final Wire wire;
    private final Replies replies;
    private final Access access;

    Login(Wire wire, Replies replies, Access access) {
        this.wire = wire;
        this.replies = replies;
        this.access = access;
    }

    /** Gives the settings that the client asks for, or null if it only came to cancel, with the key that it was given. */
    @Nullable
    Map<String, String> greet(LongConsumer cancel) throws IOException {
        Set<Integer> requests = new HashSet<>();
        SSLContext tls = access.tls();
        while (true) {
            Message message = Message.read('\0', wire.input(), MAX_BYTES);
            int code = message.int32();
            if (code == CANCEL_REQUEST) {
                // Most clients send it in plain text whatever their connection is.
                cancel.accept(message.int64());
                return null;
            } else if ((code == TLS_REQUEST || code == GSS_REQUEST) && requests.add(code)) {
                boolean accepted = code == TLS_REQUEST && tls != null;
                wire.write(new byte[] {(byte) (accepted ? 'S' : 'N')}, 1);
                if (accepted) {
                    wire.encrypt(requireNonNull(tls));
                }
            } else if (code >>> 16 != MAJOR_VERSION) {
                throw ProtocolException.fatal(SqlState.FEATURE_NOT_SUPPORTED, "this server speaks protocol 3.0 only");
            } else if (tls != null && !requests.contains(TLS_REQUEST)) {
                throw ProtocolException.fatal(
                        SqlState.INVALID_AUTHORIZATION, "this server needs TLS: connect with sslmode=verify-full");
            } else {
                return settings(message, code & 0xFFFF);
            }
        }
    }

    Identity authenticate() throws IOException {
        String token = null;
        if (access.requiresToken()) {
            replies.begin('R').int32(ASK_FOR_PASSWORD).end();
            replies.flush();
            if (new DataInputStream(wire.input()).readUnsignedByte() != 'p') {
                throw ProtocolException.violation("expected a password");
            }
            token = Message.read('p', wire.input(), MAX_BYTES).string();
        }
        Identity identity = access.authenticate(token);
        replies.begin('R').int32(0).end();
        return identity;
    }

    private Map<String, String> settings(Message message, int minorVersion) {
        Map<String, String> settings = new LinkedHashMap<>();
        List<String> extensions = new ArrayList<>();
        for (String name = message.string(); !name.isEmpty(); name = message.string()) {
            String value = message.string();
            if (name.startsWith("_pq_.")) {
                extensions.add(name);
            } else if (name.equals("options")) {
                readOptions(value, settings);
            } else if (!name.equals("user") && !name.equals("database")) {
                settings.put(Names.fold(name), value);
            }
        }
        message.end();
        if (minorVersion > 0 || !extensions.isEmpty()) {
            replies.begin('v').int32(MAJOR_VERSION << 16).int32(extensions.size());
            extensions.forEach(replies::string);
            replies.end();
        }
        return settings;
    }

    private static void readOptions(String options, Map<String, String> settings) {
        Matcher option = OPTION.matcher(options);
        int end = 0;
        while (option.find()) {
            settings.putIfAbsent(
                    Names.fold(option.group(1)).replace('-', '_'),
                    option.group(2).replaceAll("\\\\(.)", "$1"));
            end = option.end();
        }
        if (!options.substring(end).isBlank()) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION, "each option must be -c name=value, unlike " + options.substring(end));
        }
    }
}

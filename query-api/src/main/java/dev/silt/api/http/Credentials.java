package dev.silt.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.Base64;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** Reads the {@code Authorization} header, of which no error quotes any part. */
final class Credentials {
    private Credentials() {}

    /** A bearer token, or the password of Basic authentication. */
    static @Nullable String token(Request request) {
        String header = request.getHeaders().get(HttpHeader.AUTHORIZATION);
        if (header == null) {
            return null;
        }
        String[] parts = header.strip().split(" +", 2);
        if (parts.length == 2 && parts[0].equalsIgnoreCase("Bearer")) {
            return parts[1];
        }
        if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
            try {
                String pair = new String(Base64.getDecoder().decode(parts[1]), UTF_8);
                return pair.substring(pair.indexOf(':') + 1);
            } catch (IllegalArgumentException _) {
                throw malformed();
            }
        }
        throw malformed();
    }

    private static SiltException malformed() {
        return new SiltException(
                ErrorCode.UNAUTHENTICATED, "the Authorization header is malformed: send \"Bearer\" and the token");
    }
}

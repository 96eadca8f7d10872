package dev.silt.api.access;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.sql.spi.Identity;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How clients get in.
 *
 * @param tokens without them, every client is the {@linkplain Identity#OWNER owner}
 * @param tls with it, no protocol accepts plain text
 */
public record Access(@Nullable Tokens tokens, @Nullable SSLContext tls) {
    public static final Access OPEN = new Access(null, null);

    public boolean requiresToken() {
        return tokens != null;
    }

    /**
     * Fails with UNAUTHENTICATED. Where a protocol has a user name and a password, the password is the token. The name
     * is ignored, since many clients fill it in by themselves.
     */
    public Identity authenticate(@Nullable String token) {
        if (tokens == null) {
            return Identity.OWNER;
        }
        if (token == null || token.isEmpty()) {
            throw new SiltException(
                    ErrorCode.UNAUTHENTICATED,
                    "this server needs a token: give it as a bearer token, as the password, or in SILT_TOKEN");
        }
        Identity identity = tokens.find(token);
        if (identity == null) {
            throw new SiltException(ErrorCode.UNAUTHENTICATED, "the token is unknown, or has been revoked");
        }
        return identity;
    }
}

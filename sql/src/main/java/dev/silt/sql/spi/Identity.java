package dev.silt.sql.spi;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.util.function.BooleanSupplier;

/**
 * Who runs a statement.
 *
 * @param valid asked at each use, since a connection can outlive its token
 */
public record Identity(String name, Role role, BooleanSupplier valid) {
    /** The server itself, and every client of a server without tokens. */
    public static final Identity OWNER = new Identity("silt", Role.ADMIN, () -> true);

    /** The action is the subject of the refusal's sentence, such as "CHECKPOINT". */
    public void require(Role least, String action) {
        if (!valid.getAsBoolean()) {
            throw new SiltException(ErrorCode.UNAUTHENTICATED, "the token \"%s\" has been revoked".formatted(name));
        }
        if (!role.includes(least)) {
            throw new SiltException(
                    ErrorCode.FORBIDDEN,
                    "%s needs the role %s, and the token \"%s\" has the role %s"
                            .formatted(action, least.publicName(), name, role.publicName()));
        }
    }

    /** Whether this identity may see, or cancel, what the named one runs. */
    public boolean oversees(String other) {
        return role == Role.ADMIN || name.equals(other);
    }
}

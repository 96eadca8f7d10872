package dev.silt.api.access;

import dev.silt.engine.error.SiltException;
import dev.silt.sql.spi.Identity;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The tokens that a server accepts: those in a {@link TokenFile} at this moment. */
public final class Tokens {
    private static final Logger LOG = LoggerFactory.getLogger(Tokens.class);

    private final Reloading<List<TokenFile.Entry>> entries;

    /** Fails if the file cannot be read now. Should that happen later, no token is accepted until it is mended. */
    public Tokens(Path path) {
        entries = new Reloading<>(List.of(path), new TokenFile(path)::read, (_, failure) -> refuseAll(failure));
    }

    @Nullable
    Identity find(String token) {
        byte[] hash = TokenFile.hash(token);
        TokenFile.Entry match = null;
        // No early exit, so that the time taken tells nothing.
        for (TokenFile.Entry entry : entries.get()) {
            if (MessageDigest.isEqual(hash, entry.hash().asBytes())) {
                match = entry;
            }
        }
        TokenFile.Entry found = match;
        return found == null
                ? null
                : new Identity(found.name(), found.role(), () -> entries.get().contains(found));
    }

    private static List<TokenFile.Entry> refuseAll(SiltException failure) {
        LOG.error("No token is accepted: {}", failure.getMessage());
        return List.of();
    }
}

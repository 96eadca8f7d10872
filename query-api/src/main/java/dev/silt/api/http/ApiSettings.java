package dev.silt.api.http;

import dev.silt.api.access.Access;
import java.util.Set;

/**
 * Where the server listens, and how much it takes on.
 *
 * @param port 0 picks a free one
 * @param allowedHosts names that requests may be addressed to, beside {@code localhost}, {@code host} and addresses
 * @param threads that parse imports
 * @param maxRequests queries and imports at once; one more gets a 503
 */
public record ApiSettings(
        String host, int port, Set<String> allowedHosts, int threads, int maxRequests, Access access) {
    public static final int DEFAULT_MAX_REQUESTS = 128;
}

package dev.silt.api.http;

import dev.silt.api.access.Access;
import java.util.Set;

/**
 * Where the server listens, and whom it lets in.
 *
 * @param port 0 picks a free one
 * @param allowedHosts names that requests may be addressed to, beside {@code localhost}, {@code host} and addresses
 * @param threads that parse imports
 */
public record ApiSettings(
        String host, int port, Set<String> allowedHosts, int threads, HttpLimits limits, Access access) {}

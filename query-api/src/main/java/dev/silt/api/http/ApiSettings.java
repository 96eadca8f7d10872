package dev.silt.api.http;

import dev.silt.api.access.Access;
import dev.silt.api.importer.ImportSettings;
import java.util.Set;

/**
 * Where the server listens, and whom it lets in.
 *
 * @param port 0 picks a free one
 * @param allowedHosts names that requests may be addressed to, beside {@code localhost}, {@code host} and addresses
 */
public record ApiSettings(
        String host, int port, Set<String> allowedHosts, ImportSettings imports, HttpLimits limits, Access access) {}

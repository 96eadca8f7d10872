package dev.silt.trino.config;

import static io.trino.spi.StandardErrorCode.CONFIGURATION_INVALID;

import io.trino.spi.TrinoException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A catalog's properties, checked. */
public final class SiltConfig {
    private static final List<String> KNOWN = List.of(
            "silt.shards",
            "silt.replicated-tables",
            "silt.token",
            "silt.tls-ca",
            "silt.lease-ttl",
            "silt.request-timeout",
            "silt.wait-timeout",
            "silt.dynamic-filter-wait");
    private static final Pattern DURATION = Pattern.compile("([1-9]\\d{0,4})(ms|s|m)");

    private final List<List<URI>> shards;
    private final Set<String> replicatedTables;
    private final @Nullable String token;
    private final @Nullable Path authorities;
    private final Duration leaseLifetime;
    private final Duration requestTimeout;
    private final Duration waitTimeout;
    private final Duration dynamicFilterWait;

    public SiltConfig(Map<String, String> properties) {
        for (String name : properties.keySet()) {
            if (!KNOWN.contains(name)) {
                throw invalid("there is no property %s: use %s".formatted(name, String.join(", ", KNOWN)));
            }
        }
        shards = shards(properties.getOrDefault("silt.shards", ""));
        replicatedTables = Arrays.stream(
                        properties.getOrDefault("silt.replicated-tables", "").split(",", -1))
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .collect(Collectors.toUnmodifiableSet());
        String secret = properties.getOrDefault("silt.token", "").strip();
        if (!secret.matches("[!-~]*")) {
            throw invalid("silt.token holds a character that no token has");
        }
        token = secret.isEmpty() ? null : secret;
        String certificates = properties.get("silt.tls-ca");
        authorities = certificates == null ? null : Path.of(certificates.strip());
        leaseLifetime = duration(properties, "silt.lease-ttl", "60s");
        requestTimeout = duration(properties, "silt.request-timeout", "30s");
        waitTimeout = duration(properties, "silt.wait-timeout", "2m");
        dynamicFilterWait = duration(properties, "silt.dynamic-filter-wait", "5s");
    }

    /** For each shard its nodes, in the order in which they are tried. */
    public List<List<URI>> shards() {
        return shards;
    }

    public boolean isReplicated(String table) {
        return replicatedTables.contains(table.toLowerCase(Locale.ROOT));
    }

    public @Nullable String token() {
        return token;
    }

    /** A PEM file of certificates to trust in place of the JDK's. */
    public @Nullable Path authorities() {
        return authorities;
    }

    public Duration leaseLifetime() {
        return leaseLifetime;
    }

    /** Leaves room for two renewals to be lost. */
    public Duration renewalInterval() {
        return leaseLifetime.dividedBy(4);
    }

    public Duration requestTimeout() {
        return requestTimeout;
    }

    public Duration waitTimeout() {
        return waitTimeout;
    }

    public Duration dynamicFilterWait() {
        return dynamicFilterWait;
    }

    private static List<List<URI>> shards(String text) {
        List<List<URI>> shards = Arrays.stream(text.split(",", -1))
                .map(shard -> Arrays.stream(shard.split("\\|", -1))
                        .map(node -> node(node.strip()))
                        .toList())
                .toList();
        Set<URI> seen = new HashSet<>();
        shards.stream().flatMap(List::stream).forEach(node -> {
            if (!seen.add(node)) {
                throw invalid("silt.shards lists %s twice".formatted(node));
            }
        });
        return shards;
    }

    private static URI node(String text) {
        try {
            URI node = new URI(text.replaceFirst("/+$", ""));
            if (("http".equals(node.getScheme()) || "https".equals(node.getScheme()))
                    && node.getHost() != null
                    && node.getUserInfo() == null
                    && node.getQuery() == null
                    && node.getFragment() == null) {
                return node;
            }
        } catch (URISyntaxException _) {
            // The text is not repeated, since it may hold a password.
        }
        throw invalid("silt.shards needs plain URLs, with ',' between shards and '|' before a replica, such as "
                + "http://a:8420|http://a2:8420, http://b:8420");
    }

    private static Duration duration(Map<String, String> properties, String name, String standard) {
        String text = properties.getOrDefault(name, standard).strip();
        Matcher parts = DURATION.matcher(text);
        if (!parts.matches()) {
            throw invalid("%s is '%s', but must be a time such as 500ms, 30s or 5m".formatted(name, text));
        }
        long count = Long.parseLong(parts.group(1));
        return switch (parts.group(2)) {
            case "ms" -> Duration.ofMillis(count);
            case "s" -> Duration.ofSeconds(count);
            default -> Duration.ofMinutes(count);
        };
    }

    private static TrinoException invalid(String message) {
        return new TrinoException(CONFIGURATION_INVALID, message);
    }
}

package dev.silt.server.command;

import dev.silt.api.access.Tls;
import dev.silt.server.client.SiltClient;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where the server is, and how to get in. The fields only declare them: {@link Settings} reads the values. */
final class ClientOptions {
    @Option(names = "--url", paramLabel = "URL", description = "The server. Default: http://127.0.0.1:8420.")
    @Nullable
    String url;

    @Option(names = "--port", paramLabel = "PORT", description = "The port of a server on this machine.")
    @Nullable
    String port;

    @Option(
            names = "--token",
            paramLabel = "TOKEN",
            description = "For a server that asks for one. SILT_TOKEN keeps it out of the list of processes.")
    @Nullable
    String token;

    @Option(names = "--token-file", paramLabel = "FILE", description = "A file that holds the token.")
    @Nullable
    String tokenFile;

    @Option(
            names = "--tls-ca",
            paramLabel = "FILE",
            description = "A PEM file with the certificates to trust, in place of the system's.")
    @Nullable
    String authorities;

    @Option(names = "--config", paramLabel = "FILE", description = "A properties file with any of these flags.")
    @Nullable
    String config;

    SiltClient connect(Settings settings) {
        Path trusted = settings.secretFile("tls-ca");
        String local = "%s://%s:%d"
                .formatted(
                        trusted == null ? "http" : "https",
                        ServerOptions.DEFAULT_HOST,
                        settings.port("port", ServerOptions.DEFAULT_PORT));
        // A flag beats a variable, even one of another name.
        String address = port != null && url == null ? local : settings.address("url", local);
        try {
            URI uri = new URI(address);
            if (uri.getHost() == null || !("http".equals(uri.getScheme()) || "https".equals(uri.getScheme()))) {
                throw notAUrl(address);
            }
            return new SiltClient(uri, token(settings), trusted == null ? null : Tls.trusting(trusted));
        } catch (URISyntaxException malformed) {
            throw notAUrl(address);
        }
    }

    private @Nullable String token(Settings settings) {
        String text = tokenFile != null && token == null ? null : settings.text("token");
        Path file = text == null ? settings.secretFile("token-file") : null;
        if (file != null) {
            try {
                text = Files.readString(file, StandardCharsets.ISO_8859_1);
            } catch (IOException _) {
                throw new UsageException("cannot read the file %s: check --token-file".formatted(file));
            }
        }
        // The HTTP client's own refusal would quote it.
        if (text != null && !text.strip().matches("\\p{Graph}+")) {
            throw new UsageException("the token is malformed: it is the one word that 'silt token create' printed");
        }
        return text == null ? null : text.strip();
    }

    private static UsageException notAUrl(String address) {
        return new UsageException("\"%s\" is not a server's URL, such as http://127.0.0.1:8420".formatted(address));
    }
}

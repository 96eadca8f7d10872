package dev.silt.server.command;

import dev.silt.server.client.SiltClient;
import java.net.URI;
import java.net.URISyntaxException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where the server is. The fields only declare them: {@link Settings} reads the values. */
final class ClientOptions {
    @Option(names = "--url", paramLabel = "URL", description = "The server. Default: http://127.0.0.1:8420.")
    @Nullable
    String url;

    @Option(names = "--port", paramLabel = "PORT", description = "The port of a server on this machine.")
    @Nullable
    String port;

    @Option(names = "--config", paramLabel = "FILE", description = "A properties file with any of these flags.")
    @Nullable
    String config;

    SiltClient connect(Settings settings) {
        String local =
                "http://%s:%d".formatted(ServerOptions.DEFAULT_HOST, settings.port("port", ServerOptions.DEFAULT_PORT));
        // A flag beats a variable, even one of another name.
        String address = port != null && url == null ? local : settings.text("url", local);
        try {
            URI uri = new URI(address);
            if (uri.getHost() == null || !("http".equals(uri.getScheme()) || "https".equals(uri.getScheme()))) {
                throw notAUrl(address);
            }
            return new SiltClient(uri);
        } catch (URISyntaxException malformed) {
            throw notAUrl(address);
        }
    }

    private static UsageException notAUrl(String address) {
        return new UsageException("\"%s\" is not a server's URL, such as http://127.0.0.1:8420".formatted(address));
    }
}

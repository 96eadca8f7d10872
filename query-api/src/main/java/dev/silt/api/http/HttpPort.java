package dev.silt.api.http;

import java.net.URI;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.HostPort;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.Scheduler;

/** The port, with its TLS and its limits on connections. */
final class HttpPort {
    private static final int INPUT_BUFFER_BYTES = 64 << 10;
    /** Beyond the limit, for health checks and to tell clients why they are refused. */
    private static final int SPARE_CONNECTIONS = 256;

    private final ApiSettings settings;
    private final ServerConnector connector;

    HttpPort(Server jetty, ApiSettings settings) {
        this.settings = settings;
        HttpConnectionFactory http = new HttpConnectionFactory(configuration(settings));
        http.addEventListener(new Connection.Listener() {
            @Override
            public void onOpened(Connection connection) {
                awaitGreeting(connection);
            }
        });
        SSLContext context = settings.access().tls();
        SslContextFactory.Server tls = context == null ? null : tls(context);
        connector = new ServerConnector(jetty, 0, 1, AbstractConnectionFactory.getFactories(tls, http));
        connector.setHost(settings.host());
        connector.setPort(settings.port());
        connector.setIdleTimeout(settings.limits().silence().toMillis());
        connector.setAcceptQueueSize(1024);
        jetty.addConnector(connector);
        jetty.addBean(new NetworkConnectionLimit(settings.limits().connections() + SPARE_CONNECTIONS, connector));
    }

    boolean isOverfull() {
        return connector.getConnectedEndPoints().size() > settings.limits().connections();
    }

    /** Where a client on this machine reaches the server. */
    URI uri() {
        String host = switch (settings.host()) {
            case "0.0.0.0" -> "127.0.0.1";
            case "::", "[::]" -> "::1";
            default -> settings.host();
        };
        String scheme = settings.access().tls() == null ? "http" : "https";
        return URI.create(scheme + "://" + HostPort.normalizeHost(host) + ":" + connector.getLocalPort());
    }

    /** The idle timeout alone would let a client hold its place with a byte now and then. */
    private void awaitGreeting(Connection connection) {
        Scheduler.Task task = connector
                .getScheduler()
                .schedule(
                        () -> {
                            if (connection.getMessagesIn() == 0) {
                                connection.getEndPoint().close();
                            }
                        },
                        settings.limits().greeting());
        connection.addEventListener(new Connection.Listener() {
            @Override
            public void onClosed(Connection closed) {
                task.cancel();
            }
        });
    }

    private static HttpConfiguration configuration(ApiSettings settings) {
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setInputBufferSize(INPUT_BUFFER_BYTES);
        // A table's name may hold any character, and no path ever names a file.
        http.setUriCompliance(UriCompliance.DEFAULT.with(
                "TABLE_NAMES",
                UriCompliance.Violation.AMBIGUOUS_PATH_SEPARATOR,
                UriCompliance.Violation.AMBIGUOUS_PATH_SEGMENT,
                UriCompliance.Violation.AMBIGUOUS_PATH_ENCODING,
                UriCompliance.Violation.SUSPICIOUS_PATH_CHARACTERS));
        if (settings.access().tls() != null) {
            // Probes come by address, which a certificate seldom names. Checking the name is the client's job.
            http.addCustomizer(new SecureRequestCustomizer(false));
        }
        return http;
    }

    private static SslContextFactory.Server tls(SSLContext context) {
        SslContextFactory.Server factory = new SslContextFactory.Server();
        factory.setSslContext(context);
        return factory;
    }
}

package dev.silt.server.command;

import dev.silt.api.access.Access;
import dev.silt.api.access.Tls;
import dev.silt.api.access.Tokens;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The server's flags that say who gets in. The fields only declare them: {@link Settings} reads the values. */
final class AccessOptions {
    @Option(
            names = "--tokens",
            paramLabel = "FILE",
            description = "Lets in only clients with a token from this file: see 'silt token'.")
    @Nullable
    String tokens;

    @Option(
            names = "--tls-certificate",
            paramLabel = "FILE",
            description = "Turns TLS on, with the certificate and its chain in this PEM file.")
    @Nullable
    String certificate;

    @Option(
            names = "--tls-key",
            paramLabel = "FILE",
            description = "The PEM file with the certificate's key. Default: the same file.")
    @Nullable
    String key;

    @Option(
            names = "--allow-anyone-on-the-network",
            description = "Permits a --host beyond loopback without --tokens: anyone can read and change all data.")
    boolean allowAnyone;

    static Access resolve(Settings settings, String address) {
        Path tokenFile = settings.secretFile("tokens");
        boolean exposed = !isLoopback(address);
        if (!settings.flag("allow-anyone-on-the-network", false) && exposed && tokenFile == null) {
            throw new UsageException(("on %s anyone on the network could read and change all data: add --tokens (see"
                            + " 'silt token --help'), use 127.0.0.1, or add --allow-anyone-on-the-network")
                    .formatted(address));
        }
        Access access = new Access(tokenFile == null ? null : new Tokens(tokenFile), tls(settings));
        if (exposed && access.requiresToken() && access.tls() == null) {
            LoggerFactory.getLogger(AccessOptions.class)
                    .warn("Tokens and data cross the network in the clear: add --tls-certificate, or TLS in front");
        }
        return access;
    }

    private static @Nullable SSLContext tls(Settings settings) {
        Path certificates = settings.secretFile("tls-certificate");
        Path keyFile = settings.secretFile("tls-key");
        if (certificates == null) {
            if (keyFile != null) {
                throw new UsageException("--tls-key needs --tls-certificate too");
            }
            return null;
        }
        return Tls.server(certificates, keyFile == null ? certificates : keyFile, settings.text(Settings.KEY_PASSWORD));
    }

    private static boolean isLoopback(String address) {
        try {
            return Arrays.stream(InetAddress.getAllByName(address)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException unknown) {
            throw new UsageException("the host \"%s\" is unknown: give an address of this machine".formatted(address));
        }
    }
}

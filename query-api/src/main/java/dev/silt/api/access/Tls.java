package dev.silt.api.access;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Makes TLS contexts from PEM files. */
public final class Tls {
    private Tls() {}

    /** The server's own certificate comes first in its file, then those that lead to the root. */
    public static SSLContext server(Path certificates, Path key, @Nullable String password) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(new KeyManager[] {new ServerCertificate(certificates, key, password)}, null, null);
            return context;
        } catch (GeneralSecurityException failure) {
            throw new IllegalStateException("this JDK has no TLS", failure);
        }
    }

    /** For a client that trusts only the certificates in the file, and those that they have signed. */
    public static SSLContext trusting(Path certificates) {
        try {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (X509Certificate certificate : PemFiles.certificates(certificates)) {
                trusted.setCertificateEntry(Integer.toString(trusted.size()), certificate);
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, factory.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException | IOException failure) {
            throw new IllegalStateException("this JDK has no TLS", failure);
        }
    }
}

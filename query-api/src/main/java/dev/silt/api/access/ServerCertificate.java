package dev.silt.api.access;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each handshake the certificate that is in the files now, so that a renewal needs no restart. */
final class ServerCertificate extends X509ExtendedKeyManager {
    private static final Logger LOG = LoggerFactory.getLogger(ServerCertificate.class);
    private static final String ALIAS = "server";

    private record Pair(List<X509Certificate> chain, PrivateKey key) {}

    private final Reloading<Pair> pair;

    ServerCertificate(Path certificates, Path key, @Nullable String password) {
        pair = new Reloading<>(
                List.of(certificates, key), () -> read(certificates, key, password), ServerCertificate::keep);
    }

    private static Pair read(Path certificates, Path key, @Nullable String password) {
        Pair pair = new Pair(PemFiles.certificates(certificates), PemFiles.privateKey(key, password));
        if (!matches(pair)) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "the key in %s does not belong to the first certificate in %s, which must be the server's own"
                            .formatted(key, certificates));
        }
        return pair;
    }

    private static boolean matches(Pair pair) {
        try {
            Signature signature = Signature.getInstance(
                    switch (pair.key.getAlgorithm()) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> pair.key.getAlgorithm();
                    });
            signature.initSign(pair.key);
            byte[] signed = signature.sign();
            signature.initVerify(pair.chain.getFirst().getPublicKey());
            return signature.verify(signed);
        } catch (GeneralSecurityException _) {
            return false;
        }
    }

    /** A renewal writes two files, one after the other. */
    private static Pair keep(Pair previous, SiltException failure) {
        LOG.warn("The previous certificate stays in use: {}", failure.getMessage());
        return previous;
    }

    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal @Nullable [] issuers, @Nullable Socket socket) {
        return pair.get().chain.getFirst().getPublicKey().getAlgorithm().equals(keyType) ? ALIAS : null;
    }

    @Override
    public @Nullable String chooseEngineServerAlias(String keyType, Principal[] issuers, SSLEngine engine) {
        return chooseServerAlias(keyType, issuers, null);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
        return new String[] {ALIAS};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
        return pair.get().chain.toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
        return pair.get().key;
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
        return new String[0];
    }

    @Override
    public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
        return null;
    }
}

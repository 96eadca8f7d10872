package dev.silt.api.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.openssl.jcajce.JcePEMDecryptorProviderBuilder;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.jspecify.annotations.Nullable;

/** Reads certificates and keys. Its errors carry no cause, since a parser's message may quote a key. */
final class PemFiles {
    private PemFiles() {}

    static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> certificates = new ArrayList<>();
        for (Object entry : entries(file)) {
            if (entry instanceof X509CertificateHolder holder) {
                try {
                    certificates.add(new JcaX509CertificateConverter().getCertificate(holder));
                } catch (CertificateException _) {
                    throw invalid(file, "holds a damaged certificate");
                }
            }
        }
        if (certificates.isEmpty()) {
            throw invalid(file, "holds no certificate: it must be PEM, with a line BEGIN CERTIFICATE");
        }
        return certificates;
    }

    /** The file's first key, as PKCS #8, PKCS #1 or SEC 1, encrypted or not. */
    static PrivateKey privateKey(Path file, @Nullable String password) {
        for (Object entry : entries(file)) {
            PrivateKeyInfo key = switch (entry) {
                case PrivateKeyInfo plain -> plain;
                case PEMKeyPair pair -> pair.getPrivateKeyInfo();
                case PKCS8EncryptedPrivateKeyInfo _, PEMEncryptedKeyPair _ -> decrypt(file, entry, password);
                default -> null;
            };
            if (key != null) {
                try {
                    return new JcaPEMKeyConverter().getPrivateKey(key);
                } catch (IOException _) {
                    throw invalid(file, "holds a key that is damaged, or is none of RSA, EC and Ed25519");
                }
            }
        }
        throw invalid(file, "holds no private key: name a PEM file that does with --tls-key");
    }

    private static PrivateKeyInfo decrypt(Path file, Object entry, @Nullable String password) {
        if (password == null) {
            throw invalid(file, "holds an encrypted key: give its password in SILT_TLS_KEY_PASSWORD");
        }
        Provider ciphers = new BouncyCastleProvider();
        try {
            if (entry instanceof PEMEncryptedKeyPair pair) {
                return pair.decryptKeyPair(new JcePEMDecryptorProviderBuilder()
                                .setProvider(ciphers)
                                .build(password.toCharArray()))
                        .getPrivateKeyInfo();
            }
            return ((PKCS8EncryptedPrivateKeyInfo) entry)
                    .decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                            .setProvider(ciphers)
                            .build(password.toCharArray()));
        } catch (IOException | PKCSException | RuntimeException _) {
            throw invalid(file, "holds a key that tls-key-password does not open");
        }
    }

    private static List<Object> entries(Path file) {
        String text;
        try {
            // An editor's byte-order mark would hide the first BEGIN line.
            text = Files.readString(file, ISO_8859_1).replaceFirst("^\u00EF\u00BB\u00BF", "");
        } catch (IOException failure) {
            throw invalid(file, Files.exists(file) ? "cannot be read: check its permissions" : "does not exist");
        }
        List<Object> entries = new ArrayList<>();
        try (PEMParser parser = new PEMParser(new StringReader(text))) {
            for (Object entry; (entry = parser.readObject()) != null; ) {
                entries.add(entry);
            }
        } catch (IOException | RuntimeException _) {
            throw invalid(file, "is damaged, or is not PEM");
        }
        return entries;
    }

    private static SiltException invalid(Path file, String fault) {
        return new SiltException(ErrorCode.INVALID_OPTION, "the file %s %s".formatted(file, fault));
    }
}

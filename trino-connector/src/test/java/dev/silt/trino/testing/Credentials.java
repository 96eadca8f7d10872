package dev.silt.trino.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;

/** Fresh tokens and a self-signed certificate for loopback, which all nodes of a test share. */
public record Credentials(Path folder, String adminToken, String readToken) {
    static Credentials create(Path folder) throws Exception {
        Credentials made = new Credentials(
                folder, UUID.randomUUID().toString(), UUID.randomUUID().toString());
        Files.write(
                folder.resolve("tokens"),
                List.of("test admin " + hash(made.adminToken), "trino read " + hash(made.readToken)));

        Path store = folder.resolve("keys.p12");
        List<String> command =
                new ArrayList<>(List.of(SiltProcess.jdkProgram("keytool"), "-keystore", store.toString()));
        command.addAll(
                List.of("-genkeypair -alias node -keyalg EC -dname CN=node -ext san=ip:127.0.0.1 -storepass unused"
                        .split(" ")));
        Process keytool = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
        assertThat(keytool.waitFor()).as(output).isZero();
        char[] password = "unused".toCharArray();
        KeyStore keys = KeyStore.getInstance(store.toFile(), password);
        writePem(made.certificate(), "CERTIFICATE", keys.getCertificate("node").getEncoded());
        writePem(
                folder.resolve("key.pem"),
                "PRIVATE KEY",
                keys.getKey("node", password).getEncoded());
        return made;
    }

    public Path certificate() {
        return folder.resolve("certificate.pem");
    }

    List<String> serverFlags() {
        return List.of(
                "--tokens=" + folder.resolve("tokens"),
                "--tls-certificate=" + certificate(),
                "--tls-key=" + folder.resolve("key.pem"));
    }

    private static String hash(String token) throws Exception {
        return "sha256:"
                + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8)));
    }

    private static void writePem(Path file, String label, byte[] content) throws Exception {
        Files.write(
                file,
                List.of(
                        "-----BEGIN " + label + "-----",
                        Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content),
                        "-----END " + label + "-----"));
    }
}

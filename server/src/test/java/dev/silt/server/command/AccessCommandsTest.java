package dev.silt.server.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Http;
import dev.silt.server.node.Node;
import dev.silt.server.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** OpenSSL makes the keys and certificates, and curl is the other client. In a command line, ~ is the test's folder. */
class AccessCommandsTest {
    private static final String SECRET = "hunter2hunter2";
    private static final String SUBJECT = " -subj /CN=silt -addext subjectAltName=IP:127.0.0.1";

    @TempDir
    Path folder;

    private final Map<String, String> environment = new HashMap<>();
    private final Terminal terminal = new Terminal(environment);

    @BeforeEach
    void keepServersApart() {
        environment.put("SILT_DATA_DIR", folder.resolve("data").toString());
        environment.put("SILT_KAFKA", TestKafka.shared().bootstrapServers());
    }

    @Test
    void tokensAreCreatedListedUsedAndRevoked() throws IOException {
        environment.put("SILT_TOKENS", folder.resolve("tokens").toString());
        String reader = silt("token create reports --role read").succeeded().strip();
        Files.writeString(
                folder.resolve("own"), silt("token create deploy --role ADMIN").succeeded());
        silt("token create reports --role write").failed(1, "already");
        silt("token create other --role root").failed(2, "read, write or admin");
        silt("token create a/b --role read").failed(1, "letters");
        assertThat(silt("token list").succeeded()).isEqualTo("admin  deploy\nread   reports\n");
        assertThat(folder.resolve("tokens")).content().doesNotContain(reader.substring("silt_".length()));
        assertThat(Files.getPosixFilePermissions(folder.resolve("tokens")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(terminal.serveSettings("--host", "0.0.0.0").access().requiresToken())
                .isTrue();

        try (Node _ = serve("")) {
            silt("sql CHECKPOINT").failed(1, "needs a token", "SILT_TOKEN");
            environment.put("SILT_TOKEN", reader);
            silt("sql VALUES(1)").succeeded();
            silt("sql CHECKPOINT").failed(1, "needs the role admin", "reports");
            silt("import t ~/own").failed(1, "needs the role write");
            silt("sql CHECKPOINT --token-file ~/own").succeeded();
            silt("backup ~/backup.zip --token-file ~/own").succeeded();
            silt("token revoke reports").succeeded();
            silt("sql VALUES(1)").failed(1, "revoked");
        }
        silt("token revoke reports").failed(1, "no token of that name");
    }

    @ParameterizedTest
    @CsvSource({
        "genrsa -out key 2048",
        "genrsa -traditional -out key 2048",
        "genrsa -traditional -aes256 -passout pass:" + SECRET + " -out key 2048",
        "ecparam -genkey -name prime256v1 -out key",
        "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-384 -aes256 -pass pass:" + SECRET + " -out key",
        "genpkey -algorithm ed25519 -out key"
    })
    void servesWithEveryUsualKindOfKey(String generation) throws Exception {
        openssl(generation);
        openssl("req -x509 -key key -passin pass:" + SECRET + " -out certificate" + SUBJECT);
        environment.put("SILT_TLS_KEY_PASSWORD", SECRET);
        try (Node _ = serve("--tls-certificate ~/certificate --tls-key ~/key")) {
            silt("sql VALUES(1) --tls-ca ~/certificate").succeeded();
        }
    }

    @Test
    void servesAChainFromOneFileAndFollowsItsRenewal() throws Exception {
        String newKey = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
        openssl(newKey + " -keyout root.key -out root -subj /CN=root");
        openssl(newKey + " -keyout middle.key -out middle -subj /CN=middle -CA root -CAkey root.key");
        openssl(newKey + " -keyout leaf.key -out leaf -CA middle -CAkey middle.key" + SUBJECT);
        openssl(newKey + " -keyout renewed.key -out renewed" + SUBJECT);
        combine("leaf.key", "leaf", "middle");
        try (Node node = serve("--tls-certificate ~/all")) {
            String curl = Programs.require("curl").toString();
            assertThat(run(curl, "-sS --noproxy * --cacert root -d VALUES(7) " + node.uri() + "/v1/sql"))
                    .contains("[[7]]");
            silt("sql VALUES(1)").failed(1, "--tls-ca");
            silt("sql VALUES(1) --port " + node.uri().getPort()).failed(1, "https");
            silt("sql VALUES(1) --tls-ca ~/root --url https://localhost:"
                            + node.uri().getPort())
                    .failed(1, "TLS with");
            assertThat(new Http(node.uri()).exchange(Http.request("/v1/sql", "localhost", "SELECT 1")))
                    .doesNotContain("rows");

            combine("leaf.key", "renewed");
            silt("sql VALUES(1) --tls-ca ~/root").succeeded();
            combine("renewed", "renewed.key");
            silt("sql VALUES(1) --tls-ca ~/renewed").succeeded();
            silt("sql VALUES(1) --tls-ca ~/root").failed(1, "--tls-ca");
        }
    }

    @Test
    void aWrongKeyIsNamedBeforeAnythingStarts() throws Exception {
        openssl("req -x509 -newkey ed25519 -passout pass:right -keyout key -out certificate" + SUBJECT);
        openssl("genpkey -algorithm ed25519 -out other");
        Files.writeString(folder.resolve("damaged"), "-----BEGIN PRIVATE KEY-----\n" + SECRET + "\n");
        String serve = "serve --tls-certificate ~/certificate";
        refused(serve, "holds no private key");
        refused(serve + " --tls-key ~/other", "does not belong");
        refused(serve + " --tls-key ~/damaged", "is damaged");
        refused(serve + " --tls-key ~/key", "SILT_TLS_KEY_PASSWORD");
        environment.put("SILT_TLS_KEY_PASSWORD", SECRET);
        refused(serve + " --tls-key ~/key", "does not open");
        refused("serve --tls-key ~/key", "--tls-certificate");
        environment.put("SILT_TLS_KEY", Files.readString(folder.resolve("damaged")));
        refused(serve, "SILT_TLS_KEY must be the name of a file");
    }

    @Test
    void aSecretInTheWrongPlaceIsNotQuoted() throws IOException {
        Files.writeString(folder.resolve("stray"), SECRET + "\n");
        refused("serve --config ~/stray", "no setting");
        refused("serve --tokens ~/stray", "line 1");
        refused("serve --tokens ~/absent", "silt token create");
        refused("serve --schema-registry-password " + SECRET, "Unknown option");
        refused("serve --tls-key-password=" + SECRET, "Unknown option");
        refused("serve --kafka silt:" + SECRET + "@127.0.0.1:1", "--kafka may hold no user");
        refused("sql --url http://silt:" + SECRET + "@127.0.0.1:1", "--url may hold no user");
        refused("sql --token " + SECRET + "\n" + SECRET, "malformed");
        String token = "silt_" + "ab".repeat(32);
        assertThat(silt("sql --token-file " + token).err())
                .contains("--token-file")
                .doesNotContain(token);
    }

    private void refused(String line, String cause) {
        assertThat(silt(line).err()).contains(cause).doesNotContain(SECRET);
    }

    private Node serve(String flags) {
        Node node = Node.start(terminal.serveSettings(words("--port 0 --warm-up false " + flags)));
        environment.put("SILT_URL", node.uri().toString());
        return node;
    }

    private Terminal.Outcome silt(String line) {
        return terminal.run("", words(line));
    }

    private String[] words(String line) {
        String[] words = line.strip().split(" ", -1);
        for (int index = 0; index < words.length; index++) {
            words[index] = words[index].replace("~", folder.toString());
        }
        return words;
    }

    private void combine(String... names) throws IOException {
        StringBuilder all = new StringBuilder();
        for (String name : names) {
            all.append(Files.readString(folder.resolve(name)));
        }
        Files.writeString(folder.resolve("all"), all);
    }

    private void openssl(String line) throws Exception {
        run(Programs.require("openssl").toString(), line);
    }

    private String run(String program, String line) throws Exception {
        List<String> command = new ArrayList<>(List.of(words(line)));
        command.addFirst(program);
        return Programs.output(new ProcessBuilder(command).directory(folder.toFile()));
    }
}

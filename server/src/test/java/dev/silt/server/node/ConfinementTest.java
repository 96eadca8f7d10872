package dev.silt.server.node;

import static dev.silt.server.node.Http.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpResponse;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Not even an admin's SQL reaches a file, a class or an address, and no other site's page reaches SQL. */
class ConfinementTest {
    private static final String CONTENT = "what the file holds";

    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private static volatile boolean baitLoaded;

    static final class Bait {
        static {
            baitLoaded = true;
        }

        private Bait() {}
    }

    private final Http http = SILT.http();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT pg_read_file('%file')",
                "SELECT * FROM pg_ls_dir('%file')",
                "SELECT lo_import('%file')",
                "SELECT * FROM read_csv('%file')",
                "SELECT * FROM '%file'",
                "SELECT * FROM \"%file\"",
                "SELECT * FROM TABLE(\"%class\"())",
                "SELECT \"%class\".run()",
                "SELECT 1::\"%class\"",
                "SELECT 'a' COLLATE \"%class\"",
                "SELECT xml_transform('<a/>', '<!DOCTYPE a SYSTEM \"http://%address/\"><a/>')",
                "SELECT extractvalue('<!DOCTYPE a SYSTEM \"file://%file\"><a/>', '/a')",
                "SELECT st_geomfromgml('<!DOCTYPE a SYSTEM \"http://%address/\"><a/>')",
                "SELECT * FROM dblink('%address', 'SELECT 1')",
                "SELECT now() AT TIME ZONE '../../../..%file'",
                "SELECT '2024-01-01 10:00 %file'::timestamptz",
                "SET TIME ZONE '%file'",
                "SET model = '%file'",
                "SET parserFactory = '%class'",
                "SELECT current_setting('user.home')",
                "COPY t FROM '%file'",
                "COPY (SELECT 1) TO '%file'",
                "LOAD '%file'",
                "CREATE FUNCTION f AS '%class' USING JAR '%file'",
                "CREATE FOREIGN SCHEMA f LIBRARY '%class'",
                "CREATE SOURCE s WITH (topic = '%file', format = 'json')",
                "CREATE SOURCE s WITH (topic = 't', format = '%class')",
                "CREATE SOURCE s WITH (topic = 't', format = 'json', \"bootstrap.servers\" = '%address')",
                "CREATE SOURCE s WITH (topic = 't', format = 'json', \"kafka.interceptor.classes\" = '%class')",
                "CREATE SOURCE s WITH (topic = 't', format = 'json', schema_registry = 'http://%address')",
                "CREATE SOURCE s WITH (topic_pattern = '((a{1000}){1000}){1000}', format = 'json')"
            })
    void reachesNothing(String form) throws Exception {
        Path file = Files.writeString(SILT.folder().resolve("private"), CONTENT);
        try (ServerSocketChannel listener = ServerSocketChannel.open()) {
            listener.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                    .configureBlocking(false);
            HttpResponse<String> response = http.post(
                    "/v1/sql",
                    form.replace("%file", file.toString())
                            .replace("%class", getClass().getName() + "$Bait")
                            .replace(
                                    "%address", "127.0.0.1:" + listener.socket().getLocalPort()));
            assertThat(response.statusCode()).as(response.body()).isEqualTo(400);
            assertThat(response.body()).doesNotContain(CONTENT);
            assertThat(listener.accept()).isNull();
        }
        assertThat(file).hasContent(CONTENT);
        assertThat(baitLoaded).isFalse();
    }

    @Test
    void noNameBecomesAFile() throws Exception {
        http.rows("CREATE TABLE \"../../escaped\" (\"../escaped\" INTEGER); INSERT INTO \"../../escaped\" VALUES (1);"
                + " CHECKPOINT; CREATE SOURCE \"../escaped\" WITH (topic = 'escaped', format = 'json')");
        try (Stream<Path> files = Files.walk(SILT.folder())) {
            assertThat(files.map(Path::toString))
                    .anyMatch(name -> name.endsWith(".rows"))
                    .noneMatch(name -> name.contains("escaped"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "localhost:1, http://localhost:2",
        "localhost, http://localhost.other.example",
        "localhost, null",
        "127.0.0.1.other.example, http://127.0.0.1.other.example",
        "localhost.other.example, http://localhost.other.example"
    })
    void anotherSiteIsRefused(String host, String origin) throws IOException {
        assertThat(http.exchange(Http.request("/v1/sql", host + "\r\nOrigin: " + origin, "SELECT 1")))
                .startsWith("HTTP/1.1 403");
    }

    @Test
    void theHealthPathsOpenNoWayAround() throws Exception {
        for (String path : new String[] {"/health/../v1/sql", "/health/%2e%2e/v1/sql", "/health/..;/v1/sql"}) {
            assertThat(http.exchange(Http.request(path, "other.example", "SELECT 1")))
                    .containsPattern("^HTTP/1.1 40[04]");
        }
        assertRefused(http.send(http.to("/v1/backup").header("Sec-Fetch-Site", "cross-site")), 403, "forbidden");
        assertThat(http.send(http.to("/").header("Sec-Fetch-Site", "cross-site"))
                        .statusCode())
                .isEqualTo(200);
    }
}

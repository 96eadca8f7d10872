package dev.silt.server.node;

import static dev.silt.server.node.Http.assertRefused;
import static dev.silt.server.node.Http.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.api.access.Access;
import dev.silt.api.access.Tokens;
import dev.silt.api.http.Route;
import dev.silt.sql.Session;
import dev.silt.sql.spi.ResultConsumer;
import dev.silt.sql.spi.Role;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode().withTokens();

    private final Http anyone = SILT.http();
    private final Http admin = SILT.http(Role.ADMIN);

    @BeforeAll
    static void createTables() throws Exception {
        SILT.http(Role.ADMIN)
                .rows("CREATE TABLE t (a INTEGER); CREATE VIEW letters AS SELECT * FROM system.dead_letters;"
                        + " CREATE SOURCE s INTO t WITH (topic = 'absent', format = 'json')");
    }

    @Test
    void everyRouteAsksForItsRoleAndOnlyHarmlessOnesForNone() throws Exception {
        for (Route route : SILT.node().routes()) {
            if (route.leastRole() == null) {
                assertThat(route.path()).matches("/|/health/.*|/v1/openapi.json|/console.*|/favicon.*");
                assertThat(call(anyone, route).statusCode()).as(route.path()).isIn(200, 404);
                continue;
            }
            HttpResponse<String> refused = call(anyone, route);
            assertRefused(refused, 401, "unauthenticated");
            assertThat(refused.headers().firstValue("WWW-Authenticate")).contains("Bearer realm=\"silt\"");
            for (Role role : Role.values()) {
                int status = call(SILT.http(role), route).statusCode();
                assertThat(status == 403).as("%s as %s", route, role).isEqualTo(!role.includes(route.leastRole()));
                assertThat(status).isNotEqualTo(401).isLessThan(500);
            }
        }
        assertThat(SILT.node().routes())
                .contains(
                        new Route("GET", "/metrics", Role.READ),
                        new Route("POST", "/v1/tables/{table}/import", Role.WRITE),
                        new Route("GET", "/v1/backup", Role.ADMIN));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            READ  | BEGIN; SET TIME ZONE 'Asia/Tokyo'; SELECT * FROM t; DESCRIBE t; SHOW SOURCES; COMMIT
            READ  | EXPLAIN ANALYZE SELECT * FROM system.partitions
            WRITE | INSERT INTO t VALUES (1)
            WRITE | WITH one AS (SELECT 1) INSERT INTO t SELECT * FROM one
            WRITE | SELECT 1; UPDATE t SET a = 2
            WRITE | EXPLAIN ANALYZE DELETE FROM t
            WRITE | BEGIN; TRUNCATE t; COMMIT
            WRITE | CREATE TABLE made AS SELECT 1 AS a
            WRITE | ALTER TABLE t ADD COLUMN b INTEGER
            WRITE | DROP VIEW IF EXISTS absent
            ADMIN | CREATE SOURCE other INTO t WITH (topic = 'other', format = 'json')
            ADMIN | ALTER SOURCE s PAUSE
            ADMIN | DROP SOURCE IF EXISTS absent
            ADMIN | CHECKPOINT
            ADMIN | SELECT * FROM SILT.System.Dead_Letters
            ADMIN | SELECT * FROM letters
            ADMIN | SELECT 1 LIMIT (SELECT count(*) - 1 + 1 FROM letters)
            ADMIN | INSERT INTO t (a) SELECT kafka_partition FROM letters
            ADMIN | CREATE TABLE copied AS SELECT * FROM letters
            ADMIN | DELETE FROM system.dead_letters
            """)
    void aStatementNeedsItsRoleEvenIfItsPlanIsCached(Role least, String sql) throws Exception {
        assertRefusedBelow(least, sql);
        SILT.http(least).rows(sql);
        assertRefusedBelow(least, sql.replace("copied", "copied_again"));
    }

    private static void assertRefusedBelow(Role least, String sql) throws Exception {
        for (Role role : Role.values()) {
            if (!role.includes(least)) {
                assertRefused(SILT.http(role).post("/v1/sql", sql), 403, "forbidden");
            }
        }
    }

    @Test
    void onlyAnAdminSeesOthersQueries() throws Exception {
        SILT.http(Role.WRITE).rows("SELECT 'private'");
        String seen = "SELECT user_name FROM system.queries WHERE sql = 'SELECT ''private'''";
        assertThat(admin.rows(seen)).isEqualTo("[[\"write\"]]");
        assertThat(SILT.http(Role.WRITE).rows(seen)).isEqualTo("[[\"write\"]]");
        assertThat(SILT.http(Role.READ).rows(seen)).isEqualTo("[]");
    }

    @Test
    void aPasswordIsAToken() throws Exception {
        String basic = Base64.getEncoder().encodeToString(("anybody:" + SILT.token(Role.READ)).getBytes(UTF_8));
        assertThat(json(anyone.post("/v1/sql", "SELECT 1", "Authorization", "basic " + basic))
                        .get("rows"))
                .hasToString("[[1]]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Bearer %sx", "Bearer", "%s", "Basic %s", "Token %s", "Bearer %s and more"})
    void aWrongHeaderIsRefusedAndNotQuoted(String form) throws Exception {
        String token = SILT.token(Role.ADMIN);
        HttpResponse<String> response = anyone.post("/v1/sql", "SELECT 1", "Authorization", form.replace("%s", token));
        assertRefused(response, 401, "unauthenticated");
        assertThat(response.body()).doesNotContain(token);
    }

    @Test
    void theFileHoldsNothingThatLetsAnyoneIn() throws Exception {
        String stored = Files.readAllLines(SILT.tokenFile().path()).stream()
                .filter(line -> line.startsWith("read "))
                .findFirst()
                .orElseThrow();
        assertThat(stored).matches("read read sha256:[0-9a-f]{64}");
        for (String part : List.of(stored.substring(10), stored.substring(17), "silt_" + stored.substring(17))) {
            assertRefused(new Http(anyone.server(), part).post("/v1/sql", "SELECT 1"), 401, "unauthenticated");
        }
    }

    @Test
    void aRevocationEndsOpenSessionsToo() throws Exception {
        String token = SILT.tokenFile().create("brief", Role.ADMIN);
        Http brief = new Http(anyone.server(), token);
        brief.rows("SELECT 1");
        Access access = new Access(new Tokens(SILT.tokenFile().path()), null);
        try (Session session = SILT.node().sql().openSession(access.authenticate(token))) {
            session.execute("BEGIN; INSERT INTO t (a) VALUES (77)", List.of(), null, ResultConsumer.DISCARD);
            SILT.tokenFile().revoke("brief");
            SILT.tokenFile().create("brief", Role.ADMIN);
            assertThatThrownBy(() -> session.execute("COMMIT", List.of(), null, ResultConsumer.DISCARD))
                    .hasMessageContaining("revoked");
        }
        assertRefused(brief.post("/v1/sql", "SELECT 1"), 401, "unauthenticated");
        assertThat(admin.rows("SELECT a FROM t WHERE a = 77")).isEqualTo("[]");
    }

    @Test
    void aDamagedOrMissingFileLetsNobodyIn() throws Exception {
        Path file = SILT.tokenFile().path();
        String content = Files.readString(file);
        try {
            Files.writeString(file, content + "half a line");
            assertRefused(admin.post("/v1/sql", "SELECT 1"), 401, "unauthenticated");
            Files.delete(file);
            assertRefused(admin.post("/v1/sql", "SELECT 1"), 401, "unauthenticated");
            assertRefused(anyone.post("/v1/sql", "SELECT 1"), 401, "unauthenticated");
        } finally {
            Files.writeString(file, "# Saved on Windows\r\n" + content.replace("\n", "\r\n"));
        }
        assertThat(admin.rows("SELECT 1")).isEqualTo("[[1]]");
    }

    @Test
    void withTokensAnyNameWillDoButNoOtherOrigin() throws Exception {
        String host = "silt.example\r\nAuthorization: Bearer " + SILT.token(Role.READ);
        assertThat(anyone.exchange(Http.request("/v1/sql", host, "SELECT 1"))).startsWith("HTTP/1.1 200");
        assertRefused(admin.post("/v1/sql", "SELECT 1", "Origin", "http://other.example"), 403, "forbidden");
    }

    private static HttpResponse<String> call(Http client, Route route) throws Exception {
        String path = route.path().replaceAll("\\{.*?}", "1");
        return client.send(client.to(path).method(route.method(), BodyPublishers.noBody()));
    }
}

package dev.silt.server.console;

import static dev.silt.server.node.Http.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.Http;
import dev.silt.server.node.TestNode;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the server does for the console: its files, scripts that may only read, and the tables about storage. */
class ConsoleOverHttpTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode(settings -> settings.withAutoCheckpoint(false));

    private final Http http = SILT.http();

    @Test
    void servesTheFilesThatThePageNamesAndNoOthers() throws Exception {
        HttpResponse<String> page = http.get("/");
        List<String> paths = Pattern.compile("/console/[^\"]+")
                .matcher(page.body())
                .results()
                .map(found -> found.group())
                .toList();
        assertThat(paths).hasSizeGreaterThan(40);
        for (String path : paths) {
            assertThat(http.get(path).statusCode()).as(path).isEqualTo(200);
        }
        assertThat(http.get("/console/lib/licences.txt").body()).contains("uplot", "codemirror__view", "MIT License");
        for (String path :
                List.of("lib/unknown.js", "..%2Fhttp/openapi.json", "style/..%2FLibrary.class", "index.html")) {
            assertRefused(http.get("/console/" + path), 404, "not_found");
        }
    }

    @Test
    void sendsAStrictPolicyWithANonceOfItsOwnEachTime() throws Exception {
        List<String> policies = List.of(policy(), policy());

        assertThat(policies).doesNotHaveDuplicates();
        assertThat(policies.getFirst())
                .contains("default-src 'none'", "frame-ancestors 'none'", "require-trusted-types-for 'script'")
                .doesNotContain("unsafe", "*", "http");
    }

    private String policy() throws Exception {
        return http.get("/").headers().firstValue("Content-Security-Policy").orElseThrow();
    }

    @Test
    void sendsNoFileThatTheBrowserHas() throws Exception {
        HttpResponse<String> file = http.get("/console/common/dom.js");
        String request = "GET /console/common/%s HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nIf-None-Match: "
                + file.headers().firstValue("ETag").orElseThrow() + "\r\n\r\n";

        assertThat(file.headers().firstValue("Cache-Control")).hasValue("no-cache");
        assertThat(http.exchange(request.formatted("dom.js")))
                .startsWith("HTTP/1.1 304")
                .endsWith("\r\n\r\n");
        assertThat(http.exchange(request.formatted("tree.js")))
                .startsWith("HTTP/1.1 200")
                .contains("class Tree");
    }

    @Test
    void aScriptThatMayOnlyReadIsRefusedWholeIfAnyOfItWrites() throws Exception {
        http.rows("CREATE TABLE kept AS SELECT 1 AS n");
        for (String parameter : List.of("read_only", "quiet")) {
            for (String write : List.of(
                    "INSERT INTO kept VALUES (2)",
                    "WITH w AS (SELECT 1) DELETE FROM kept",
                    "EXPLAIN ANALYZE UPDATE kept SET n = 3",
                    "BEGIN; COMMIT; TRUNCATE kept",
                    "CHECKPOINT",
                    "DROP SOURCE IF EXISTS absent")) {
                assertRefused(
                        http.post("/v1/sql?%s=true".formatted(parameter), "SELECT 1 / 0; " + write + "; SELECT 1"),
                        403,
                        "forbidden");
            }
        }
        assertThat(http.post("/v1/sql?read_only=true", "SET timezone = 'UTC'; BEGIN; COMMIT; SELECT n FROM kept")
                        .body())
                .contains("\"rows\":[[1]]");
    }

    @Test
    void aQuietScriptIsListedOnlyWhileItRunsOrIfItFails() throws Exception {
        String listed = "SELECT state FROM system.queries WHERE sql LIKE '/* hushed */%'";

        assertThat(http.post("/v1/sql?quiet=true", "/* hushed */ " + listed).body())
                .contains("[[\"running\"]]");
        assertThat(http.rows(listed)).isEqualTo("[]");
        http.post("/v1/sql?quiet=true", "/* hushed */ SELECT 1 / 0");
        assertThat(http.rows(listed)).isEqualTo("[[\"failed\"]]");
    }

    @Test
    void listsRowGroupsWithTheirChangesAndTheCheckpointsThatFoldThem() throws Exception {
        String groups = "SELECT position, stored_rows, pending_changes FROM system.row_groups WHERE table_name = 't'";
        String files = "SELECT newest_file FROM system.row_groups WHERE table_name = 't' AND position = ";
        http.rows("CREATE TABLE t (id BIGINT PRIMARY KEY, n INTEGER)");
        assertThat(http.rows(groups)).isEqualTo("[]");
        http.rows("INSERT INTO t VALUES (1, 0)");
        assertThat(http.rows(groups)).isEqualTo("[[1,0,1]]");

        http.rows("INSERT INTO t SELECT n, 0 FROM generate_series(2, 262144) AS s(n); CHECKPOINT t");
        http.rows("UPDATE t SET n = 1 WHERE id > 262140; DELETE FROM t WHERE id = 200000");
        assertThat(http.rows(groups)).isEqualTo("[[1,131072,0],[2,131072,5]]");
        assertThat(http.rows("SELECT sum(bytes_on_disk) FROM system.row_groups WHERE table_name = 't'"))
                .isEqualTo(http.rows("SELECT bytes_on_disk FROM system.tables WHERE name = 't'"));
        List<String> before = List.of(http.rows(files + 1), http.rows(files + 2));

        http.rows("CHECKPOINT t");
        assertThat(http.rows(groups)).isEqualTo("[[1,131072,0],[2,131071,0]]");
        assertThat(http.rows(files + 1)).isEqualTo(before.getFirst());
        assertThat(http.rows(files + 2)).isNotEqualTo(before.getLast());
        assertThat(
                        http.rows(
                                "SELECT step, table_name, cause, row_groups, changes FROM system.checkpoints ORDER BY id DESC LIMIT 2"))
                .isEqualTo("[[\"persist\",null,null,0,0],[\"rewrite\",\"t\",\"command\",1,5]]");
        assertThat(http.rows(
                        "SELECT bytes_written FROM system.checkpoints WHERE step = 'rewrite' ORDER BY id DESC LIMIT 1"))
                .isEqualTo(http.rows(
                        "SELECT bytes_on_disk FROM system.row_groups WHERE table_name = 't' AND position = 2"));
    }
}

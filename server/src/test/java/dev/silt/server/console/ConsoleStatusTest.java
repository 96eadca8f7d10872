package dev.silt.server.console;

import static dev.silt.server.console.Page.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.TestNode;
import dev.silt.sql.spi.Role;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;

/** The pages of sources and storage, on a server with tokens. */
class ConsoleStatusTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode(settings -> settings.withAutoCheckpoint(false)).withTokens();

    @RegisterExtension
    final Page page = new Page();

    @Test
    void asksForATokenUntilOneWorksAndForgetsItOnSigningOut() {
        page.visit(SILT.node().uri());
        page.awaitText("#token-dialog", "needs a token");
        page.press("wrong", Keys.ENTER);
        page.awaitText("#token-problem", "token");
        page.press(SILT.token(Role.READ), Keys.ENTER);
        page.awaitText("#schema", "system");

        page.driver().navigate().refresh();
        page.run("CREATE TABLE refused (n INTEGER)");
        assertThat(page.text("#outcome")).contains("has the role read");
        assertThat(page.script("return JSON.stringify(localStorage) + location.href"))
                .asString()
                .doesNotContain(SILT.token(Role.READ));
        page.click("#sign-out");
        page.awaitText("#token-dialog", "needs a token");
    }

    @Test
    void showsASourcesStateLagRateAndDeadLetters() throws Exception {
        TestKafka kafka = TestKafka.shared();
        String topic = kafka.createTopic(kafka.uniqueName("bins"), 1);
        admin("""
                CREATE TABLE bins (id INTEGER PRIMARY KEY, qty SMALLINT);
                CREATE SOURCE "<i>feed's</i>" INTO bins WITH (topic = '%s', format = 'json')""".formatted(topic));
        signIn(Role.ADMIN);
        page.click("#sources-link");
        page.awaitText(".badge", "running");
        assertThat(page.text("#source-cards h2")).isEqualTo("<i>feed's</i>");
        page.click(".card button", "Pause");
        page.awaitText("#headline", "1 source paused");

        kafka.send(List.of(
                TestKafka.record(topic, "1", "{\"id\":1,\"qty\":5}"),
                TestKafka.record(topic, "2", "{\"id\":2,\"qty\":70000}"),
                TestKafka.record(topic, "3", "<script>alert(1)</script>")));
        eventually(() -> assertThat(page.text(".lag dd")).startsWith("3"));
        eventually(() -> assertThat(page.texts(".partitions td")).containsExactly(topic, "0", "0", "3"));
        page.click(".card button", "Resume");
        eventually(() ->
                assertThat(page.attribute(".rate polyline", "points")).containsPattern(",(0|[12]?\\d\\.\\d+)\\b"));
        eventually(() -> assertThat(page.text(".letters dd")).isEqualTo("2"));
        page.awaitText(".dead-letters", "<script>alert(1)</script>");
        assertThat(page.text(".records dd")).isEqualTo("3");

        admin("ALTER TABLE bins ALTER COLUMN qty TYPE INTEGER");
        page.click(".card button", "Retry all");
        eventually(() -> assertThat(page.text(".letters dd")).isEqualTo("1"));
        page.click(".card button", "Query all");
        eventually(() -> assertThat(page.cells()).startsWith("<i>feed's</i>"));

        page.click("#sign-out");
        signIn(Role.READ);
        page.click("#sources-link");
        page.awaitText(".letters dd", "admins only");
        page.click(".card button", "Pause");
        page.awaitText(".card [role=alert]", "needs the role admin");
        admin("DROP SOURCE \"<i>feed's</i>\"; DROP TABLE bins");
        page.awaitText("#no-sources", "No sources yet");
    }

    @Test
    void drawsRowGroupsWithTheirPendingChangesAndThenTheirCheckpoint() throws Exception {
        admin("""
                CREATE TABLE "a <b>" (id BIGINT PRIMARY KEY, n INTEGER);
                INSERT INTO "a <b>" SELECT n, 0 FROM generate_series(1, 262144) AS s(n);
                CHECKPOINT;
                UPDATE "a <b>" SET n = 1 WHERE id > 229376""");
        signIn(Role.ADMIN);
        page.click("#storage-link");
        page.awaitText(".pending dd", "32,768");
        assertThat(pendingShares()).containsExactly("0", "0.2");

        page.click(".strip > :first-child");
        page.press(Keys.ARROW_RIGHT);
        assertThat(page.text(".caption")).matches("Group 2: 131,072 stored rows in .*, 32,768 pending changes");
        page.click("#table-cards button", "Checkpoint");
        page.awaitText("#checkpoints", "a <b>, 1 group32,768");
        eventually(() -> assertThat(pendingShares()).containsExactly("0", "0"));
        assertThat(page.texts(".strip .written")).hasSize(1);
        admin("DROP TABLE \"a <b>\"");
        page.awaitText("#no-tables", "No tables yet");
    }

    private List<String> pendingShares() {
        return Page.strings(page.script("return [...document.querySelectorAll('.strip > *')]"
                + ".map((tile) => tile.style.getPropertyValue('--pending-share'))"));
    }

    private void signIn(Role role) {
        page.visit(SILT.node().uri());
        page.awaitText("#token-dialog", "needs a token");
        page.press(SILT.token(role), Keys.ENTER);
        page.awaitText("#schema", "system");
    }

    private static void admin(String sql) throws Exception {
        SILT.http(Role.ADMIN).rows(sql);
    }
}

package dev.silt.server.client;

import static dev.silt.server.node.Http.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.TestNode;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jline.terminal.Size;
import org.jline.terminal.impl.LineDisciplineTerminal;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Types into a terminal whose line discipline is JLine's own, so that Ctrl-C is a signal. */
class ShellTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    private final ByteArrayOutputStream screen = new ByteArrayOutputStream();
    private Path history;
    private LineDisciplineTerminal terminal;
    private FutureTask<Void> shell;

    @BeforeEach
    void open(@TempDir Path folder) throws Exception {
        history = folder.resolve("history");
        start();
    }

    @AfterEach
    void close() throws Exception {
        terminal.processInputBytes("\\q\r".getBytes(UTF_8));
        shell.get(2, TimeUnit.MINUTES);
        terminal.close();
    }

    @Test
    void runsStatementsOverSeveralLinesAndRemembersThem() throws Exception {
        assertThat(enter("SELECT 40 +\r2 AS \"a;\rb\";\r")).contains("   -> ", "42", "(1 row)", " ms");
        assertThat(history).content().contains("SELECT 40 +");
        assertThat(Files.getPosixFilePermissions(history)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        close();
        start();
        assertThat(enter("\u0010\u0010\r")).contains("42");
    }

    @Test
    void marksAMistakeAndGoesOn() throws Exception {
        assertThat(enter("SELECT 1,\r  nope;\r")).contains("Error: ", "\n  nope;\r\n  ^");
        assertThat(enter("\\nope\r")).contains("no command \\nope");
        enter("\\timing\r");
        enter("\\format ndjson\r");
        assertThat(enter("SELECT 1 AS a;\r")).contains("{\"a\":1}").doesNotContain(" ms");
    }

    @Test
    void completesNamesFromTheSchemaAsItIsNow() throws Exception {
        enter("CREATE TABLE gardens (\"gnome count\" INTEGER, flowerbeds INTEGER);\r");
        enter("INSERT INTO gard\tVALUES (77, 88);\r");
        assertThat(enter("sel\tg.flow\t+ gnom\tFROM gardens g;\r")).contains("165");
        enter("ALTER TABLE gardens RENAME TO meadows;\r");
        assertThat(enter("\\d mead\t\r")).contains("flowerbeds");
    }

    @Test
    void controlCCancelsTheQueryOnTheServer() throws Exception {
        screen.reset();
        terminal.processInputBytes(
                "SELECT sum(n % 7) FROM generate_series(1, 1000000000000000) t(n);\r".getBytes(UTF_8));
        await("the query runs", () -> SILT.http().metric("silt_http_running_requests") == 1);
        terminal.processInputBytes(new byte[] {3});
        awaitPrompt();
        assertThat(screen.toString(UTF_8)).contains("Error: cancelled");
        await("the query ends", () -> SILT.http().metric("silt_http_running_requests") == 0);
        assertThat(enter("SELECT 6 * 7;\r")).contains("42");
    }

    @Test
    void holdsATransactionUntilItEnds() throws Exception {
        assertThat(enter("CREATE TABLE ledger (n INTEGER); BEGIN;\r")).contains("held", "silt*> ");
        enter("INSERT INTO ledger VALUES (1);\r");
        assertThat(enter("SELECT * FROM ledger;\r")).contains("Error: ", "after COMMIT", "silt*> ");
        assertThat(SILT.http().rows("SELECT * FROM ledger")).isEqualTo("[]");
        enter("COMMIT;\r");
        enter("BEGIN; INSERT INTO ledger VALUES (2);\r");
        assertThat(enter("\u0003")).contains("none of it has run");
        enter("BEGIN; INSERT INTO ledger VALUES (3);\r");
        assertThat(enter("INSERT INTO ledger VALUES (1 / 0); COMMIT;\r")).contains("Error: ");
        assertThat(SILT.http().rows("SELECT * FROM ledger")).isEqualTo("[[1]]");
    }

    @Test
    void valuesCannotCommandTheTerminal() throws Exception {
        for (String format : ScriptRunner.TEXT_FORMATS) {
            enter("\\format " + format + "\r");
            assertThat(enter("SELECT chr(27) || ']0;x' || chr(7) || chr(155) || chr(160) || 'é' AS a;\r"))
                    .contains("]0;x", "\\x9b\u00a0é")
                    .doesNotContain("\u001b]", "\u0007", "\u009b");
        }
        assertThat(enter("SELECT (chr(27) || ']0;x')::INTEGER;\r"))
                .contains("Error: ")
                .doesNotContain("\u001b]");
    }

    private void start() throws Exception {
        screen.reset();
        terminal = new LineDisciplineTerminal("test", "xterm", screen, UTF_8);
        terminal.setSize(Size.of(200, 50));
        shell = new FutureTask<>(() -> {
            try (SiltClient client = new SiltClient(SILT.node().uri())) {
                Shell.run(terminal, client, Map.of("format", "table"), history);
            }
            return null;
        });
        Thread.ofPlatform().daemon().start(shell);
        awaitPrompt();
    }

    /** Returns what appears up to the next prompt. */
    private String enter(String keys) throws Exception {
        screen.reset();
        terminal.processInputBytes(keys.getBytes(UTF_8));
        awaitPrompt();
        return screen.toString(UTF_8);
    }

    /** JLine turns bracketed paste on as it starts to read a statement. */
    private void awaitPrompt() throws Exception {
        await("the prompt shows", () -> screen.toString(UTF_8).matches("(?s).*\\[\\?2004h.*silt\\*?> .*"));
    }
}

package dev.silt.server.console;

import static dev.silt.server.console.Page.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.silt.server.node.Http;
import dev.silt.server.node.TestNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** Running queries, and what is shown and saved of their results. */
class ConsoleResultTest {
    private static final String MARKUP = "<img src=x onerror=document.title=1>";
    private static final String FAILS_LATE = "SELECT n, 1 / (90000 - n) FROM generate_series(1, 90000) AS s(n)";

    @RegisterExtension
    static final TestNode SILT = new TestNode();

    @RegisterExtension
    final Page page = new Page();

    @BeforeEach
    void open() {
        page.open(SILT.node().uri());
    }

    @Test
    void keepsEveryDigitAndTellsNullFromText() {
        page.resize(2400, 800);
        page.run("""
                SELECT 9007199254740993, '-9223372036854775808'::BIGINT,
                  '1234567890123456789012345678.9012345670'::DECIMAL(38,10), 'NaN'::DOUBLE, NULL::TEXT, 'NULL', '',
                  E'a\\n\\u202Eb', true""");

        assertThat(page.cells())
                .containsExactly(
                        "9007199254740993",
                        "-9223372036854775808",
                        "1234567890123456789012345678.9012345670",
                        "NaN",
                        "NULL",
                        "NULL",
                        "",
                        "a↵\\u202eb",
                        "true");
        assertThat(page.driver().findElements(By.cssSelector("#cell-0-4, #cell-0-5, #cell-0-6")))
                .extracting(cell -> cell.getAccessibleName())
                .containsExactly("NULL, no value", "NULL", "empty text");
        assertThat(page.script("return [...document.querySelectorAll('[role=gridcell]')]"
                        + ".filter((cell) => cell.scrollWidth > cell.clientWidth).length"))
                .as("cells that are cut")
                .isEqualTo(0L);
    }

    @Test
    void readsAResultWhereverItsChunksEnd() throws Exception {
        String body = SILT.http().post("/v1/sql", """
                SELECT * FROM (VALUES (-1.50, '],"rows":[', NULL), (9007199254740993, '\\', 'null'), (0, '"],[\\"', ''))
                  AS t("],""rows"":[", b, c)""").body();

        assertThat(Page.strings(page.script("""
                const {ResultReader} = await import('/console/server/resultReader.js');
                const read = (...chunks) => {
                  const reader = new ResultReader();
                  chunks.forEach((chunk) => reader.add(chunk));
                  return 'stats' in reader.finish() ? reader.rows.flat().map((value) => value ?? '∅').join(' ') : 'cut';
                };
                const body = arguments[0].trim();
                const ends = [...body].map((_, end) => end);
                return [...new Set(ends.flatMap((end) => [read(body.slice(0, end), body.slice(end)), read(body.slice(0, end))]))];
                """, body)))
                .containsExactly("-1.50 ],\"rows\":[ ∅ 9007199254740993.00 \\ null 0.00 \"],[\\\" ", "cut");
    }

    @Test
    void showsHostileValuesAndNamesAsText() {
        page.run("SELECT '%1$s' AS \"%1$s\", 1 AS \"<script>\", repeat('%1$s', 30000) AS long".formatted(MARKUP));
        page.click("#show-chart");
        assertThat(page.cells().getFirst()).isEqualTo(MARKUP);
        assertThat(page.texts("#grid .head b")).startsWith(MARKUP, "<script>");
        assertThat(page.texts(".u-label")).containsExactly("<script>");
        assertThat(page.text("#chart-x")).startsWith(MARKUP);
        page.click("#cell-0-0");
        page.press(Keys.END, Keys.ENTER);
        assertThat(page.script("return document.querySelector('#value').value === arguments[0].repeat(30000)", MARKUP))
                .isEqualTo(true);
        page.press(Keys.ESCAPE);

        page.run("SELECT \"%s\"".formatted(MARKUP));
        assertThat(page.text("#outcome")).contains(MARKUP);
        assertThat(page.texts("main img, main script")).isEmpty();
    }

    @Test
    void drawsFewOfManyRowsAndSaysWhenItHasOnlyAPart() {
        page.run("SELECT n, n * 2 FROM generate_series(1, 100000) AS s(n)");
        assertThat(page.text("#summary")).startsWith("100,000 rows");
        assertThat(page.texts("#result-notice")).isEmpty();
        page.click("#cell-0-0");
        page.chord(Keys.CONTROL, Keys.END);
        assertThat(page.text("#grid .current")).isEqualTo("200000");
        assertThat(page.cells()).hasSizeLessThan(200);
        page.chord(Keys.CONTROL, "c");
        page.click(".cm-content");
        page.chord(Keys.CONTROL, "a");
        page.chord(Keys.CONTROL, "v");
        assertThat(page.editorText()).isEqualTo("200000");

        page.run("SELECT n FROM generate_series(1, 100001) AS s(n)");
        assertThat(page.text("#result-notice")).contains("Only the first 100,000 rows");
        page.run("SELECT n FROM generate_series(1, 100000000000) AS s(n)");
        assertThat(page.text("#summary")).isEqualTo("First 100,000 rows");
    }

    @Test
    void showsNoRowsOfAResultThatFailedAfterItsFirstByte() {
        page.run("SELECT 1");
        page.run(FAILS_LATE);

        assertThat(page.text("#outcome")).contains("division by zero");
        assertThat(page.cells()).isEmpty();
    }

    @Test
    void cancelsTheQueryOnTheServer() {
        String state = "SELECT state FROM system.queries WHERE sql LIKE 'SELECT sum(hopeless%'";
        page.start("SELECT sum(hopeless % 7) FROM generate_series(1, 9000000000000) AS s(hopeless)");
        eventually(() -> assertThat(SILT.http().rows(state)).contains("running"));
        page.click("#cancel");

        page.awaitText("#outcome", "Cancelled");
        eventually(() -> assertThat(SILT.http().rows(state)).contains("failed"));
    }

    @Test
    void chartsSeriesAndGivesExactValuesInTheLegend() {
        page.run("""
                SELECT * FROM (VALUES (DATE '2024-01-02', 'a', 9007199254740993), (DATE '2024-01-01', 'a', 1),
                  (DATE '2024-01-02', 'b', 5), (NULL, 'b', 6)) AS t(day, kind, amount)""");
        page.click("#show-chart");
        assertThat(page.attribute("#plot", "aria-label")).isEqualTo("Lines of a, b by day, at 2 places");
        assertThat(page.text("#chart-note")).startsWith("Left out: 1 of the values");

        eventually(() -> {
            new Actions(page.driver())
                    .moveToElement(page.driver().findElement(By.cssSelector(".u-over")), 80, 0)
                    .perform();
            assertThat(page.texts(".u-value")).containsExactly("2024-01-02", "9007199254740993", "5");
        });
        page.click("#chart-kind option", "Bars");
        assertThat(page.attribute("#plot", "aria-label")).startsWith("Bars");

        page.run("SELECT 'no numbers'");
        assertThat(page.text("#chart-note")).contains("needs a column of numbers");
    }

    @Test
    void showsThePlanWithTheServersStepsAndRows() throws Exception {
        String sql =
                "SELECT n % 3, count(*) FROM generate_series(1, 5000) AS s(n) WHERE n::TEXT <> E'\\n (x)' GROUP BY 1";
        page.write(sql);
        page.click("#explain");
        page.awaitText("#summary", "steps");

        List<String> lines = Http.json(SILT.http().post("/v1/sql", "EXPLAIN " + sql))
                .get("rows")
                .valueStream()
                .map(row -> row.get(0))
                .map(JsonNode::asText)
                .toList();
        assertThat(page.texts("#plan b"))
                .isEqualTo(lines.stream()
                        .map(line -> line.strip().replaceFirst("(?s) .*", ""))
                        .toList());
        assertThat(page.attribute("#plan > :last-child", "aria-level")).isEqualTo(Integer.toString(lines.size()));
        assertThat(page.texts("#plan .step-rows").getFirst()).startsWith("3 rows");
        assertThat(page.texts("#plan .step-rows").getLast()).startsWith("5,000 rows");
        page.click("#plan b");
        assertThat(page.texts("#plan b")).hasSize(1);
    }

    @Test
    void followsChangesLiveWithoutFillingTheListOfQueries() throws Exception {
        SILT.http().rows("CREATE TABLE moving AS SELECT 1 AS n");
        String lastId = SILT.http().rows("SELECT max(id) FROM system.queries").replaceAll("\\D", "");
        page.write("SELECT sum(n) FROM moving");
        page.click("#live");
        eventually(() -> assertThat(page.cells()).containsExactly("1"));
        SILT.http().rows("UPDATE moving SET n = 42");
        eventually(() -> assertThat(page.cells()).containsExactly("42"));

        assertThat(SILT.http().rows("SELECT sql FROM system.queries WHERE state = 'finished' AND id > " + lastId))
                .isEqualTo("[[\"SELECT sum(n) FROM moving\"],[\"UPDATE moving SET n = 42\"]]");
        SILT.http().rows("DROP TABLE moving");
        page.awaitText("#result-notice", "Live mode has stopped");
        assertThat(page.attribute("#live", "aria-pressed")).isEqualTo("false");
    }

    @Test
    void neverRunsAWriteAgain(@TempDir Path folder) throws Exception {
        page.downloadInto(folder);
        SILT.http().rows("CREATE TABLE once (n INTEGER)");
        page.run("INSERT INTO once VALUES (1); SELECT count(*) FROM once");
        download("JSON");
        page.awaitText("#result-notice", "Nothing was downloaded: only statements that read");
        page.click("#live");
        page.awaitText("#result-notice", "Live mode has stopped: only statements that read");
        page.write("INSERT INTO once VALUES (2)");
        page.click("#explain");
        page.awaitText("#outcome", "only statements that read");

        assertThat(SILT.http().rows("SELECT n FROM once")).isEqualTo("[[1]]");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void downloadsEachFormatAndNothingOfAResultThatFails(@TempDir Path folder) throws Exception {
        String sql = "SELECT '=1+1' AS text, 9007199254740993 AS n";
        page.downloadInto(folder);
        page.run("SELECT n, 1 / (9000000 - n) FROM generate_series(1, 9000000) AS s(n)");
        download("CSV with exact text");
        page.awaitText("#result-notice", "Nothing was downloaded: division by zero");
        assertThat(folder).isEmptyDirectory();

        page.run(sql);
        download("CSV for a spreadsheet");
        assertThat(saved(folder.resolve("result.csv")).lines())
                .containsExactly("\uFEFF\"text\",\"n\"", "\"'=1+1\",9007199254740993");
        for (Map.Entry<String, String> format :
                Map.of("CSV with exact text", "csv", "JSON Lines", "ndjson").entrySet()) {
            download(format.getKey());
            assertThat(saved(folder.resolve("result." + format.getValue())))
                    .isEqualTo(SILT.http()
                            .post("/v1/sql?format=" + format.getValue(), sql)
                            .body());
        }
        download("JSON");
        assertThat(saved(folder.resolve("result.json"))).contains("[[\"=1+1\",9007199254740993]]");
        download("Aligned text");
        assertThat(saved(folder.resolve("result.txt"))).contains("=1+1", "9007199254740993");
        download("Arrow");
        eventually(() -> assertThat(folder.resolve("result.arrows")).isNotEmptyFile());
    }

    private void download(String format) {
        page.click("#download");
        page.click("#download-menu button", format);
        page.awaitIdle();
    }

    private static String saved(Path file) throws Exception {
        eventually(() -> assertThat(file).isNotEmptyFile());
        String text = Files.readString(file);
        Files.delete(file);
        return text;
    }
}

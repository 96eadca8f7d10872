package dev.silt.server.console;

import static dev.silt.server.console.Page.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.TestNode;
import dev.silt.sql.parse.QueryGrammarConstants;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** Writing SQL, and getting around the page. */
class ConsoleEditorTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    @RegisterExtension
    final Page page = new Page();

    @BeforeAll
    static void createTables() throws Exception {
        SILT.http().rows("""
                CREATE TABLE birds (id BIGINT PRIMARY KEY, wingspan DECIMAL(5,1), "order" VARCHAR);
                INSERT INTO birds VALUES (1, 21.5, 'perching');
                CREATE TABLE "Odd ""<b>one</b>\""" ("unit price" INTEGER, "__proto__" INTEGER);
                INSERT INTO "Odd ""<b>one</b>\""" VALUES (7, 8)""");
    }

    @BeforeEach
    void open() {
        page.open(SILT.node().uri());
    }

    @Test
    void completesKeywordsTablesAndColumnsWithTheQuotesThatTheyNeed() {
        complete("", "sele", "SELECT");
        complete("SELECT * FROM ", "od", "SELECT * FROM \"Odd \"\"<b>one</b>\"\"\"");
        complete("SELECT * FROM ", "system.row_g", "SELECT * FROM system.row_groups");
        complete("SELECT * FROM BIRDS WHERE ", "wing", "SELECT * FROM BIRDS WHERE wingspan");
        complete("SELECT * FROM birds b WHERE ", "b.or", "SELECT * FROM birds b WHERE b.\"order\"");
        complete("SELECT ", "\"unit p", "SELECT \"unit price\"");
    }

    @Test
    void closesItsListOnAWholeWordSoThatEnterStartsALine() {
        page.press("SELECT wingspa");
        page.awaitText(".cm-tooltip li", "wingspan");
        page.press("n");
        eventually(() -> assertThat(page.texts(".cm-tooltip li")).isEmpty());
        page.press(Keys.ENTER, "FROM birds");

        assertThat(page.editorText()).matches("SELECT wingspan\n *FROM birds");
    }

    private void complete(String before, String typed, String expected) {
        page.write(before + " ");
        page.press(Keys.BACK_SPACE, typed);
        // CodeMirror ignores a key that comes just as its list opens, and Tab would then leave the editor.
        eventually(() -> {
            if (!page.editorText().equals(expected)) {
                page.driver()
                        .findElement(By.cssSelector(".cm-tooltip li[aria-selected]"))
                        .click();
            }
            assertThat(page.editorText()).isEqualTo(expected);
        });
    }

    @Test
    void writesEveryKeywordOfTheGrammarSoThatTheServerTakesItForAName() throws Exception {
        List<String> words = Stream.of(QueryGrammarConstants.tokenImage)
                .map(image -> image.replaceAll("[<>]", "").toLowerCase(Locale.ROOT))
                .distinct()
                .toList();
        List<String> written = Page.strings(page.script(
                "return import('/console/editor/words.js').then(({quoteName}) => arguments[0].map(quoteName))", words));
        String columns = IntStream.range(0, words.size())
                .mapToObj(index -> "%d AS \"%s\"".formatted(index, words.get(index)))
                .collect(joining(", "));

        assertThat(written).contains("\"select\"", "zone");
        assertThat(SILT.http().rows("SELECT %s FROM (SELECT %s) AS t".formatted(String.join(", ", written), columns)))
                .isEqualTo(IntStream.range(0, words.size())
                        .mapToObj(Integer::toString)
                        .collect(joining(",", "[[", "]]")));
    }

    @Test
    void marksTheErrorInTheWholeTextInASelectionAndUnderExplain() {
        page.run("SELECT '🐦',\n\t'🐦', beak FROM birds");
        assertThat(page.texts(".error-mark")).containsExactly("beak");
        assertThat(page.text("#outcome")).contains("Unknown column", "beak", "Line 2, column 8");
        page.click("#outcome button");
        page.press("_");
        assertThat(page.editorText()).contains(" _beak");
        assertThat(page.texts(".error-mark")).isEmpty();

        page.write("not SQL\nat all\nSELECT claw FROM birds");
        page.chord(Keys.SHIFT, Keys.HOME);
        page.chord(Keys.CONTROL, Keys.ENTER);
        page.awaitText("#outcome", "Line 3, column 8");
        assertThat(page.texts(".error-mark")).containsExactly("claw");

        page.write("SELECT ';'; SELECT tail FROM birds; -- the end;");
        page.click("#explain");
        page.awaitText("#outcome", "Line 1, column 20");
        assertThat(page.texts(".error-mark")).containsExactly("tail");
    }

    @Test
    void keepsTheHistoryAndTheDraftAcrossAReload() {
        page.run("SELECT 'first'");
        page.run("SELECT 'second'");
        page.run("SELECT 'first'");
        page.chord(Keys.CONTROL, "a");
        page.press("SELECT 'draft'");
        page.driver().navigate().refresh();
        page.awaitText("#schema", "birds");
        assertThat(page.editorText()).isEqualTo("SELECT 'draft'");

        page.click("[value=history]");
        assertThat(page.texts("#history code")).containsExactly("SELECT 'first'", "SELECT 'second'");
        page.click("#history code", "SELECT 'second'");
        assertThat(page.editorText()).isEqualTo("SELECT 'second'");
        page.chord(Keys.CONTROL, "z");
        assertThat(page.editorText()).isEqualTo("SELECT 'draft'");
        page.click("#clear-history");
        assertThat(page.texts("#history code")).isEmpty();
    }

    @Test
    void worksFromTheSchemaToAValueByKeyboardAlone() {
        assertThat(page.focused()).isEqualTo("SQL");
        page.chord(Keys.SHIFT, Keys.TAB);
        page.press(Keys.ARROW_DOWN, Keys.ARROW_RIGHT);
        assertThat(page.focused()).startsWith("Odd \"<b>one</b>\"");
        assertThat(page.texts("#schema [aria-level='2'] .name"))
                .containsExactly("Show rows", "unit price", "__proto__");
        page.press(Keys.ARROW_DOWN, Keys.ENTER);
        eventually(() -> assertThat(page.cells()).containsExactly("7", "8"));

        List<String> stops = new ArrayList<>();
        for (int stop = 0; stop < 6; stop++) {
            page.press(Keys.TAB);
            stops.add(page.focused());
        }
        assertThat(stops).containsExactly("Run", "Explain", "Live", "Chart", "Download", "Rows. Enter opens a value.");
        page.press(Keys.ARROW_RIGHT, Keys.ENTER);
        assertThat(page.text("#value-title")).isEqualTo("__proto__");
        page.press(Keys.ESCAPE);
        assertThat(page.focused()).startsWith("Rows");

        page.click("#show-chart");
        assertThat(page.driver().findElements(By.cssSelector("button, input, select, a, [tabindex='0'], [role=img]")))
                .filteredOn(control -> control.isDisplayed())
                .hasSizeGreaterThan(15)
                .allSatisfy(control -> assertThat(control.getAccessibleName())
                        .as(() -> control.getDomProperty("outerHTML"))
                        .isNotBlank());
    }

    @Test
    void filtersTheSchemaAndFollowsNewTables() throws Exception {
        page.click("#filter");
        page.press("WING");
        assertThat(page.texts("#schema .name")).containsExactly("birds", "Show rows", "wingspan");
        assertThat(page.texts("#schema small")).containsExactly("1", "decimal(5,1)");

        SILT.http().rows("CREATE TABLE wings (n INTEGER)");
        page.awaitText("#schema", "wings0");
        SILT.http().rows("DROP TABLE wings");
    }

    @Test
    void followsTheSystemsThemeUntilAnotherIsChosen() {
        String background = "return getComputedStyle(document.body).backgroundColor";
        Object light = page.script(background);
        page.preferTheme("dark");
        eventually(() -> assertThat(page.script(background)).isNotEqualTo(light));

        page.click("#theme");
        page.driver().navigate().refresh();
        assertThat(page.script(background)).isEqualTo(light);
    }

    @Test
    void fitsANarrowWindow() {
        page.resize(380, 700);
        assertThat(page.texts("#schema")).isEmpty();
        page.click("#toggle-sidebar");
        page.click("#schema .name", "birds");
        page.click("#schema .name", "Show rows");
        eventually(() -> assertThat(page.cells()).startsWith("1", "21.5"));
        assertThat(page.texts("#schema")).isEmpty();
        assertThat(page.script("return document.documentElement.scrollWidth")).isEqualTo(380L);
    }
}

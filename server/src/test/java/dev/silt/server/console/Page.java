package dev.silt.server.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/**
 * The console in a browser that all tests share. After each test, it fails if the page reported an error or a breach of
 * its policy, or asked another origin for anything.
 */
final class Page implements BeforeEachCallback, AfterEachCallback {
    /** Only a bound on a test that has already failed. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final JsonMapper JSON = new JsonMapper();

    interface Check {
        void run() throws Exception;
    }

    private ChromeDriver driver;
    private URI server;

    @Override
    public void beforeEach(ExtensionContext context) {
        driver = context.getRoot()
                .getStore(ExtensionContext.Namespace.GLOBAL)
                .computeIfAbsent(Chromium.class, _ -> Chromium.start(), Chromium.class)
                .driver();
        resize(1280, 800);
        preferTheme("light");
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        if (server == null) {
            return;
        }
        script("localStorage.clear(); sessionStorage.clear()");
        driver.get("about:blank");
        List<String> requested = new ArrayList<>();
        for (LogEntry entry : driver.manage().logs().get("performance")) {
            JsonNode event = JSON.readTree(entry.getMessage()).get("message");
            if (event.get("method").asText().equals("Network.requestWillBeSent")) {
                requested.add(event.at("/params/request/url").asText().replaceFirst("^blob:", ""));
            }
        }
        // The browser itself notes each refusal of SQL.
        List<String> errors = driver.manage().logs().get("browser").getAll().stream()
                .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
                .map(LogEntry::getMessage)
                .filter(message -> !message.matches("\\S+/v1/sql\\S* - Failed to load resource: .*"))
                .toList();
        assertThat(errors).isEmpty();
        assertThat(requested)
                .filteredOn(address -> !address.startsWith("data:") && !address.equals("about:blank"))
                .isNotEmpty()
                .allMatch(address -> address.startsWith(server + "/"));
    }

    ChromeDriver driver() {
        return driver;
    }

    void visit(URI node) {
        server = node;
        driver.get(node + "/");
    }

    /** Returns once the tables are known. */
    void open(URI node) {
        visit(node);
        awaitText("#schema", "information_schema");
    }

    void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    void preferTheme(String theme) {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", theme))));
    }

    void downloadInto(Path folder) {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    /** Replaces the editor's text, as pasting does. */
    void write(String sql) {
        click(".cm-content");
        chord(Keys.CONTROL, "a");
        script("""
                const clipboardData = new DataTransfer();
                clipboardData.setData('text/plain', arguments[0]);
                document.activeElement.dispatchEvent(new ClipboardEvent('paste', {clipboardData, bubbles: true}));
                """, sql);
    }

    void start(String sql) {
        write(sql);
        chord(Keys.CONTROL, Keys.ENTER);
    }

    void run(String sql) {
        start(sql);
        awaitIdle();
    }

    void awaitIdle() {
        eventually(() -> assertThat(attribute("#result", "aria-busy")).isEqualTo("false"));
    }

    void press(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    void chord(Keys modifier, CharSequence key) {
        new Actions(driver).keyDown(modifier).sendKeys(key).keyUp(modifier).perform();
    }

    void click(String selector) {
        eventually(() -> driver.findElement(By.cssSelector(selector)).click());
    }

    /** Clicks the first of the matches whose text starts so. */
    void click(String selector, String label) {
        eventually(() -> assertThat(driver.findElements(By.cssSelector(selector)))
                .filteredOn(found -> found.getText().startsWith(label))
                .isNotEmpty()
                .first()
                .satisfies(found -> found.click()));
    }

    /** The text of each match that is shown. */
    List<String> texts(String selector) {
        return strings(script("""
                return [...document.querySelectorAll(arguments[0])]
                    .filter((found) => found.checkVisibility()).map((found) => found.textContent);
                """, selector));
    }

    String text(String selector) {
        return String.join("\n", texts(selector));
    }

    void awaitText(String selector, String part) {
        eventually(() -> assertThat(text(selector)).as(selector).contains(part));
    }

    String editorText() {
        return text(".cm-line");
    }

    /** The values that the grid has drawn, row after row. */
    List<String> cells() {
        return texts("[role=gridcell]");
    }

    String attribute(String selector, String name) {
        return (String)
                script("return document.querySelector(arguments[0])?.getAttribute(arguments[1])", selector, name);
    }

    /** The name that a screen reader gives to what has the focus. */
    String focused() {
        return driver.switchTo().activeElement().getAccessibleName();
    }

    /** A promise is waited for. */
    Object script(String body, Object... arguments) {
        return driver.executeScript(body, arguments);
    }

    static List<String> strings(Object list) {
        return ((List<?>) list).stream().map(String.class::cast).toList();
    }

    static void eventually(Check check) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            try {
                try {
                    check.run();
                    return;
                } catch (AssertionError | WebDriverException notYet) {
                    if (deadline - System.nanoTime() < 0) {
                        throw notYet;
                    }
                    Thread.sleep(25);
                }
            } catch (Exception failure) {
                throw new AssertionError(failure);
            }
        }
    }
}

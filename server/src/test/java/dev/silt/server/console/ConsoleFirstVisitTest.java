package dev.silt.server.console;

import static dev.silt.server.console.Page.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.demo.Demo;
import dev.silt.server.kafka.TestKafka;
import dev.silt.server.node.Node;
import dev.silt.server.node.NodeSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What the console offers to someone new: on an empty server, and on the demo. */
class ConsoleFirstVisitTest {
    @RegisterExtension
    final Page page = new Page();

    @Test
    void everyExampleWorksAndAServerThatStopsIsNoticed(@TempDir Path folder) {
        try (Node node =
                Node.start(NodeSettings.local(folder, TestKafka.shared().bootstrapServers()))) {
            page.open(node.uri());
            assertThat(page.text("#welcome h2")).isEqualTo("No tables yet");
            page.click("[value=examples]");
            List<String> firstSteps = new ArrayList<>();
            for (String example : page.texts("#examples b")) {
                page.click("#examples b", example);
                firstSteps.add(page.editorText());
            }
            assertThat(firstSteps).hasSize(3);
            assertThat(page.text("#welcome h2")).as("a write waits for Run").isEqualTo("No tables yet");
            for (String script : firstSteps) {
                page.run(script);
                assertThat(page.texts("#outcome .failure")).as(script).isEmpty();
            }
            page.run("DROP SOURCE shop; DROP SOURCE events_feed");

            try (Demo _ = Demo.start(node, 100)) {
                page.awaitText("#examples", "Orders by status");
                for (String example : page.texts("#examples b")) {
                    page.click("#examples b", example);
                    page.awaitIdle();
                    assertThat(page.texts("#outcome")).as(example).isEmpty();
                    eventually(
                            () -> assertThat(page.text("#summary")).as(example).matches("[1-9]\\d* (row|step).*"));
                    assertThat(page.texts("#chart-note")).as(example).isEmpty();
                }
                page.click("#examples b", "Newest orders");
                page.awaitIdle();
                long newest = Long.parseLong(page.cells().getFirst());
                eventually(() ->
                        assertThat(Long.parseLong(page.cells().getFirst())).isGreaterThan(newest));
            }
        }
        page.awaitText("#trouble", "out of date");
        page.awaitText("#result-notice", "Live mode keeps trying");
    }
}

package dev.silt.server.manual;

import static dev.silt.server.testing.Project.findAll;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.testing.Project;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinksTest {
    static List<String> pages() {
        return Stream.of(List.of("README.md"), Project.files("docs", ".md"), Project.files("deploy", ".md"))
                .flatMap(List::stream)
                .toList();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksWithinTheProjectLeadToAFileAndAHeading(String page) {
        assertThat(new Page(page).destinations().stream().map(URI::create).filter(link -> !link.isAbsolute()))
                .allSatisfy(link -> {
                    Path here = Project.ROOT.resolve(page);
                    Path target = link.getPath().isEmpty() ? here : here.resolveSibling(link.getPath());
                    assertThat(target).exists();
                    if (link.getFragment() != null) {
                        assertThat(new Page(target.toString()).anchors()).contains(link.getFragment());
                    }
                });
    }

    @Test
    void theReadmeIndexesEveryPageOnce() {
        String readme = Project.text("README.md");
        String index = readme.substring(readme.indexOf("## Documentation"));
        assertThat(findAll("]\\((docs/.+?)\\)", index))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(Project.files("docs", ".md"));
    }
}

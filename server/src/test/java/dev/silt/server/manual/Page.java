package dev.silt.server.manual;

import dev.silt.server.testing.Project;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.text.TextContentRenderer;

/** A Markdown page of the project. */
public final class Page {
    private final List<Node> nodes = new ArrayList<>();

    public Page(String path) {
        gather(Parser.builder().build().parse(Project.text(path)));
    }

    public List<String> code(String language) {
        return blocks().stream()
                .filter(block -> block.getInfo().equals(language))
                .map(FencedCodeBlock::getLiteral)
                .toList();
    }

    List<FencedCodeBlock> blocks() {
        return all(FencedCodeBlock.class).toList();
    }

    /** Where its links and images point. */
    List<String> destinations() {
        return Stream.concat(
                        all(Link.class).map(Link::getDestination),
                        all(Image.class).map(Image::getDestination))
                .toList();
    }

    /** The anchors that GitHub makes of its headings. */
    List<String> anchors() {
        return all(Heading.class)
                .map(heading -> TextContentRenderer.builder().build().render(heading))
                .map(title -> title.strip()
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\p{L}\\p{N}_ -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private <T extends Node> Stream<T> all(Class<T> kind) {
        return nodes.stream().filter(kind::isInstance).map(kind::cast);
    }

    private void gather(Node node) {
        nodes.add(node);
        for (Node child = node.getFirstChild(); child != null; child = child.getNext()) {
            gather(child);
        }
    }
}

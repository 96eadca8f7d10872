package dev.silt.server.node;

import dev.silt.api.access.Access;
import dev.silt.api.access.TokenFile;
import dev.silt.api.access.Tokens;
import dev.silt.server.kafka.TestKafka;
import dev.silt.sql.spi.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One node for a test class, beside the shared broker. Keep it in a static field marked {@code @RegisterExtension}. */
public final class TestNode implements BeforeAllCallback, AfterAllCallback {
    private final UnaryOperator<NodeSettings> adjustment;
    private final Map<Role, String> tokens = new EnumMap<>(Role.class);
    private boolean requiresTokens;
    private Path folder;
    private Node node;

    public TestNode() {
        this(settings -> settings);
    }

    public TestNode(UnaryOperator<NodeSettings> adjustment) {
        this.adjustment = adjustment;
    }

    /** The node then has a token for each role, named after it. */
    public TestNode withTokens() {
        requiresTokens = true;
        return this;
    }

    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        folder = Files.createTempDirectory("silt-node");
        NodeSettings settings =
                NodeSettings.local(folder.resolve("data"), TestKafka.shared().bootstrapServers());
        if (requiresTokens) {
            for (Role role : Role.values()) {
                tokens.put(role, tokenFile().create(role.publicName(), role));
            }
            settings = settings.withAccess(new Access(new Tokens(tokenFile().path()), null));
        }
        node = Node.start(adjustment.apply(settings));
    }

    @Override
    public void afterAll(ExtensionContext context) throws IOException {
        if (node != null) {
            node.close();
        }
        Utils.delete(folder.toFile());
    }

    public Node node() {
        return node;
    }

    /** A scratch folder. The node's data is in {@code data} below it. */
    public Path folder() {
        return folder;
    }

    public TokenFile tokenFile() {
        return new TokenFile(folder.resolve("tokens"));
    }

    public String token(Role role) {
        return tokens.get(role);
    }

    /** Sends no token. */
    public Http http() {
        return new Http(node.uri());
    }

    public Http http(Role role) {
        return new Http(node.uri(), token(role));
    }
}

package dev.silt.api.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The console's page, and the files that it names. Nothing else on the class path can be had. */
public final class ConsoleFiles {
    private static final Pattern REFERENCE = Pattern.compile("\"\\./console/([^\"]+)\"");
    private static final String LIBRARIES = "lib/";
    private static final int NONCE_BYTES = 16;
    private static final Map<String, String> CONTENT_TYPES = Map.of(
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml",
            "txt", "text/plain; charset=utf-8");
    /** Trusted types, with no policy allowed, make the browser refuse to parse any string as markup. */
    private static final String POLICY = "default-src 'none'; script-src 'self' 'nonce-%1$s'; "
            + "style-src 'self' 'nonce-%1$s'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
            + "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

    /** The page, with the Content-Security-Policy that fits this one copy of it. */
    public record Page(String html, String policy) {}

    /** The tag is the value of an ETag header. */
    public record File(String contentType, ByteBuffer content, String tag) {}

    private final SecureRandom random = new SecureRandom();
    private final String template = new String(ConsoleResources.read("index.html"), UTF_8);
    private final Set<String> names =
            REFERENCE.matcher(template).results().map(found -> found.group(1)).collect(Collectors.toSet());
    private final Map<String, File> loaded = new ConcurrentHashMap<>();

    /** The nonce admits the page's import map, and the style sheet that the editor makes. */
    public Page page() {
        byte[] secret = new byte[NONCE_BYTES];
        random.nextBytes(secret);
        String nonce = HexFormat.of().formatHex(secret);
        return new Page(template.replace("{nonce}", nonce), POLICY.formatted(nonce));
    }

    public @Nullable File find(String name) {
        return names.contains(name) ? loaded.computeIfAbsent(name, ConsoleFiles::load) : null;
    }

    private static File load(String name) {
        byte[] content = name.startsWith(LIBRARIES)
                ? BrowserLibrary.file(name.substring(LIBRARIES.length()))
                : ConsoleResources.read(name);
        CRC32C checksum = new CRC32C();
        checksum.update(content);
        return new File(
                Objects.requireNonNull(CONTENT_TYPES.get(name.substring(name.lastIndexOf('.') + 1)), name),
                ByteBuffer.wrap(content),
                "\"%x-%x\"".formatted(content.length, checksum.getValue()));
    }
}

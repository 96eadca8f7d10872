package dev.silt.api.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Collectors;

/** A file of a browser library, read from the library's own jar. The pom alone names the version. */
record BrowserLibrary(String group, String folder, String artifact, String file) {
    private static final String LICENCES = "licences.txt";
    private static final String MODULE = "dist/index.js";
    private static final Map<String, BrowserLibrary> BY_SERVED_NAME = Map.ofEntries(
            entry("codemirror-autocomplete.js", webJar("codemirror__autocomplete", MODULE)),
            entry("codemirror-commands.js", webJar("codemirror__commands", MODULE)),
            entry(
                    "codemirror-lang-sql.js",
                    new BrowserLibrary("org.mvnpm.at.codemirror", "_static", "lang-sql", MODULE)),
            entry("codemirror-language.js", webJar("codemirror__language", MODULE)),
            entry("codemirror-state.js", webJar("codemirror__state", MODULE)),
            entry("codemirror-view.js", webJar("codemirror__view", MODULE)),
            entry("crelt.js", webJar("crelt", "index.js")),
            entry("find-cluster-break.js", webJar("marijn__find-cluster-break", "src/index.js")),
            entry("lezer-common.js", webJar("lezer__common", MODULE)),
            entry("lezer-highlight.js", webJar("lezer__highlight", MODULE)),
            entry("lezer-lr.js", webJar("lezer__lr", MODULE)),
            entry("style-mod.js", webJar("style-mod", "src/style-mod.js")),
            entry("uplot.css", webJar("uplot", "dist/uPlot.min.css")),
            entry("uplot.js", webJar("uplot", "dist/uPlot.esm.js")),
            entry("w3c-keyname.js", webJar("w3c-keyname", "index.js")));

    /** A library's file, or the licences of them all. */
    static byte[] file(String servedName) {
        if (servedName.equals(LICENCES)) {
            return BY_SERVED_NAME.values().stream()
                    .map(BrowserLibrary::licence)
                    .distinct()
                    .sorted()
                    .collect(Collectors.joining("\n\n"))
                    .getBytes(UTF_8);
        }
        BrowserLibrary library = Objects.requireNonNull(BY_SERVED_NAME.get(servedName), servedName);
        return library.read(library.file);
    }

    private static BrowserLibrary webJar(String artifact, String file) {
        return new BrowserLibrary("org.webjars.npm", "webjars", artifact, file);
    }

    private String licence() {
        return "== %s:%s:%s ==\n\n%s".formatted(group, artifact, version(), new String(read("LICENSE"), UTF_8));
    }

    private byte[] read(String path) {
        return ConsoleResources.read("/META-INF/resources/%s/%s/%s/%s".formatted(folder, artifact, version(), path));
    }

    private String version() {
        Properties properties = new Properties();
        try {
            properties.load(new ByteArrayInputStream(
                    ConsoleResources.read("/META-INF/maven/%s/%s/pom.properties".formatted(group, artifact))));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return properties.getProperty("version");
    }
}

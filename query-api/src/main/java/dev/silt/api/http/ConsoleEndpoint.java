package dev.silt.api.http;

import dev.silt.api.console.ConsoleFiles;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;

/** {@code GET /} and the files of that page. They hold no data, so they need no token. */
final class ConsoleEndpoint {
    private final ConsoleFiles files = new ConsoleFiles();

    void addRoutes(Router router) {
        router.addPublic("/", this::page);
        router.addPublic("/console/{folder}/{file}", this::file);
    }

    private void page(Exchange exchange) {
        ConsoleFiles.Page page = files.page();
        exchange.setHeader("Content-Security-Policy", page.policy());
        exchange.setHeader("Referrer-Policy", "no-referrer");
        exchange.send("text/html; charset=utf-8", page.html());
    }

    private void file(Exchange exchange) {
        ConsoleFiles.File file = files.find(exchange.pathVariable(0) + "/" + exchange.pathVariable(1));
        if (file == null) {
            throw new SiltException(ErrorCode.NOT_FOUND, "the console has no such file: its page is at /");
        }
        // A browser keeps the file but asks each time, so it never mixes the files of two versions.
        exchange.setHeader(HttpHeader.CACHE_CONTROL, "no-cache");
        exchange.setHeader(HttpHeader.ETAG, file.tag());
        boolean unchanged = exchange.request().getHeaders().getCSV(HttpHeader.IF_NONE_MATCH, true).stream()
                .anyMatch(tag -> tag.equals(file.tag()) || tag.equals("W/" + file.tag()));
        byte[] content = file.content().array();
        exchange.setHeader(HttpHeader.CONTENT_LENGTH, Integer.toString(content.length));
        exchange.send(
                unchanged ? HttpStatus.NOT_MODIFIED_304 : HttpStatus.OK_200,
                file.contentType(),
                content,
                unchanged ? 0 : content.length);
    }
}

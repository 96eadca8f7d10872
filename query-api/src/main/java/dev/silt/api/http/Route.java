package dev.silt.api.http;

import dev.silt.sql.spi.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One method on one path. A route for GET answers HEAD too.
 *
 * @param path as OpenAPI writes it: a segment such as {@code {table}} matches any one segment
 * @param leastRole null if the route needs no token
 */
public record Route(String method, String path, @Nullable Role leastRole) {
    /** Answers a request that has passed the guards. What it throws before the first byte becomes a coded error. */
    interface Endpoint {
        void answer(Exchange exchange) throws IOException;
    }

    /** The decoded values of the path's variables, or null if the request's path is another. */
    @Nullable
    List<String> match(String requested) {
        if (path.indexOf('{') < 0) {
            return path.equals(requested) ? List.of() : null;
        }
        String[] expected = path.split("/", -1);
        String[] actual = requested.split("/", -1);
        if (expected.length != actual.length) {
            return null;
        }
        List<String> variables = new ArrayList<>();
        for (int index = 0; index < expected.length; index++) {
            if (expected[index].startsWith("{") && !actual[index].isEmpty()) {
                variables.add(actual[index]);
            } else if (!expected[index].equals(actual[index])) {
                return null;
            }
        }
        return variables.stream().map(UrlParameters::decodePathSegment).toList();
    }
}

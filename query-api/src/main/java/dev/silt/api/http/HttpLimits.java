package dev.silt.api.http;

import dev.silt.api.access.Connections;
import java.time.Duration;

/**
 * How much the server takes on, and how long it waits for a client.
 *
 * @param requests queries and imports at once; one more gets a 503
 * @param connections open at once; beyond them, requests get a 503
 * @param greeting for the head of a connection's first request, and for the rest of a refused body
 * @param silence for any other byte, and for the whole body of a query
 * @param farewell for the last answers to go out when the server stops
 */
public record HttpLimits(int requests, int connections, Duration greeting, Duration silence, Duration farewell) {
    public static final HttpLimits DEFAULT =
            new HttpLimits(128, 2048, Connections.GREETING_TIME, Connections.SILENCE, Duration.ofSeconds(5));
}

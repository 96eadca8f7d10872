package dev.silt.api.access;

import java.time.Duration;

/** What each protocol allows its clients. */
public final class Connections {
    /** For a request's head, or a login, to arrive. */
    public static final Duration GREETING_TIME = Duration.ofSeconds(30);

    /** For a client to send or to read anything in the middle of a message, and between HTTP requests. */
    public static final Duration SILENCE = Duration.ofMinutes(2);

    /** For a transaction to stay open without a statement. Its snapshot keeps files and changes from being freed. */
    public static final Duration IDLE_IN_TRANSACTION = Duration.ofMinutes(10);

    private Connections() {}
}

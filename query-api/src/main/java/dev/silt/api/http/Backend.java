package dev.silt.api.http;

import dev.silt.api.lease.Feed;
import dev.silt.engine.database.Database;
import dev.silt.sql.SqlEngine;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * What requests are answered from.
 *
 * @param awaitLatest returns once all that is in Kafka now is visible, or fails with TIMEOUT after the given time
 * @param requireHealth fails with the cause if the node should get no traffic
 */
public record Backend(
        Database database, SqlEngine sql, Consumer<Duration> awaitLatest, Feed.Finder feeds, Runnable requireHealth) {}

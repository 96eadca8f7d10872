package dev.silt.api.postgres;

import dev.silt.sql.SqlEngine;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * What connections are answered from.
 *
 * @param awaitLatest returns once all that is in Kafka now is visible, or fails with TIMEOUT after the given time
 */
public record PostgresBackend(SqlEngine sql, Consumer<Duration> awaitLatest) {}

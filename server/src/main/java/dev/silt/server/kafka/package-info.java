/** A real Kafka broker inside the process, and the helpers that send records to any broker. */
@NullMarked
package dev.silt.server.kafka;

import org.jspecify.annotations.NullMarked;

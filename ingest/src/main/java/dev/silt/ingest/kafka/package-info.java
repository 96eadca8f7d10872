/** Kafka's clients, and what they say of topics and offsets. */
@NullMarked
package dev.silt.ingest.kafka;

import org.jspecify.annotations.NullMarked;

/** Ingest from Kafka: its rate beside two other consumers, its freshness, and what it costs queries. */
@NullMarked
package dev.silt.bench.ingest;

import org.jspecify.annotations.NullMarked;

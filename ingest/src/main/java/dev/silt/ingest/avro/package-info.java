/** Avro in Confluent's framing, turned into the JSON and the fields that Connect's JSON converter would give. */
@NullMarked
package dev.silt.ingest.avro;

import org.jspecify.annotations.NullMarked;

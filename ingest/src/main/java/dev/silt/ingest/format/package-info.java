/** The envelopes: what a record of Debezium, Maxwell, Canal or plain JSON says should happen to which row. */
@NullMarked
package dev.silt.ingest.format;

import org.jspecify.annotations.NullMarked;

/** Turns the rows of events into batches of changes, creating and altering tables as the events require. */
@NullMarked
package dev.silt.ingest.row;

import org.jspecify.annotations.NullMarked;

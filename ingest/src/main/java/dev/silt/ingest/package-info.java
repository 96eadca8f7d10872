/** The entry point: {@link dev.silt.ingest.Sources} runs every source of a database. */
@NullMarked
package dev.silt.ingest;

import org.jspecify.annotations.NullMarked;

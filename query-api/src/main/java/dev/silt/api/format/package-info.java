/** Writes results as JSON, NDJSON, CSV, an aligned table or Arrow, straight from the vectors. */
@NullMarked
package dev.silt.api.format;

import org.jspecify.annotations.NullMarked;

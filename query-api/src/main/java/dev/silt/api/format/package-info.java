/** Writes results as JSON, NDJSON, CSV or an aligned table, straight from the vectors. */
@NullMarked
package dev.silt.api.format;

import org.jspecify.annotations.NullMarked;

/** Reads JSON Lines, or one JSON array of objects. */
@NullMarked
package dev.silt.api.ndjson;

import org.jspecify.annotations.NullMarked;

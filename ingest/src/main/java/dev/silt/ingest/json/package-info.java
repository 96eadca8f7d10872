/** A validating JSON cursor that works in place on a record's bytes and allocates nothing. */
@NullMarked
package dev.silt.ingest.json;

import org.jspecify.annotations.NullMarked;

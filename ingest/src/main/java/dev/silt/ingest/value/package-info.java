/** Reads one value of an event straight into a column's vector. */
@NullMarked
package dev.silt.ingest.value;

import org.jspecify.annotations.NullMarked;

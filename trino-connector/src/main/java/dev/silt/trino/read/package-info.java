/** Splits, and the Arrow streams that turn them into pages. */
@NullMarked
package dev.silt.trino.read;

import org.jspecify.annotations.NullMarked;

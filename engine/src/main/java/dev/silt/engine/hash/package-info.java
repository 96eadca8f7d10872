/** Hashing of vectors, query-wide string codes, and the table that numbers distinct keys. */
@NullMarked
package dev.silt.engine.hash;

import org.jspecify.annotations.NullMarked;

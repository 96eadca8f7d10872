/** Sorting on normalised keys, and top-N. */
@NullMarked
package dev.silt.engine.sort;

import org.jspecify.annotations.NullMarked;

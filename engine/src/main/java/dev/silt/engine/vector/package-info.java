/** Columns of values in primitive arrays: what every stage passes to the next. */
@NullMarked
package dev.silt.engine.vector;

import org.jspecify.annotations.NullMarked;

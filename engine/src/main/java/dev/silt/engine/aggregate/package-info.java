/** Grouping, and the running states of aggregate functions as arrays indexed by group. */
@NullMarked
package dev.silt.engine.aggregate;

import org.jspecify.annotations.NullMarked;

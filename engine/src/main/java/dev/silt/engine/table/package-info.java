/** Immutable versions of tables, and how changes by key become changes by position. */
@NullMarked
package dev.silt.engine.table;

import org.jspecify.annotations.NullMarked;

/** Definitions of tables and their columns. */
@NullMarked
package dev.silt.engine.schema;

import org.jspecify.annotations.NullMarked;

/** Calcite's relational algebra, carrying the engine's types and expressions. */
@NullMarked
package dev.silt.sql.algebra;

import org.jspecify.annotations.NullMarked;

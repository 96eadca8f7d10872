/** Turns subqueries into joins. */
@NullMarked
package dev.silt.sql.unnest;

import org.jspecify.annotations.NullMarked;

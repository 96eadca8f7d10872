/** Handles for a table and what was pushed into it, and the SQL that they stand for. */
@NullMarked
package dev.silt.trino.table;

import org.jspecify.annotations.NullMarked;

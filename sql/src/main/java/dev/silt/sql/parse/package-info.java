/** SQL text to statements and Calcite syntax trees, by PostgreSQL's rules. */
@NullMarked
package dev.silt.sql.parse;

import org.jspecify.annotations.NullMarked;

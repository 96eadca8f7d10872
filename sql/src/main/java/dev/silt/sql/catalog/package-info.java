/** Names of tables and views, as one statement sees them. */
@NullMarked
package dev.silt.sql.catalog;

import org.jspecify.annotations.NullMarked;

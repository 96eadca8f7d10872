/** What the server plugs into the SQL engine. */
@NullMarked
package dev.silt.sql.spi;

import org.jspecify.annotations.NullMarked;

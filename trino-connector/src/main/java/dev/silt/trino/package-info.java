/** A Trino connector that shows the tables of several Silt shards as one table each. It uses only Silt's HTTP interface. */
@NullMarked
package dev.silt.trino;

import org.jspecify.annotations.NullMarked;

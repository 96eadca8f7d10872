/** Silt's HTTP interface, as one node offers it. */
@NullMarked
package dev.silt.trino.client;

import org.jspecify.annotations.NullMarked;

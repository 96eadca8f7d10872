/** The SQL Logic Test. */
@NullMarked
package dev.silt.bench.logic;

import org.jspecify.annotations.NullMarked;

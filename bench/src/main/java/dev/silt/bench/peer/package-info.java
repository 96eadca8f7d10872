/** The systems that answer SQL: Silt and its peers. */
@NullMarked
package dev.silt.bench.peer;

import org.jspecify.annotations.NullMarked;

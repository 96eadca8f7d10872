/** Concurrent scans over a pool that is too small, under each scheduling policy. */
@NullMarked
package dev.silt.bench.streams;

import org.jspecify.annotations.NullMarked;

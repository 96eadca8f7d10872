/** Timing, statistics and reports. */
@NullMarked
package dev.silt.bench.measure;

import org.jspecify.annotations.NullMarked;

/** Experiments on data larger than memory, on growth with scale, and on many clients at once. */
@NullMarked
package dev.silt.bench.scale;

import org.jspecify.annotations.NullMarked;

/** The experiments of the paper on Positional Delta Trees. */
@NullMarked
package dev.silt.bench.pdt;

import org.jspecify.annotations.NullMarked;

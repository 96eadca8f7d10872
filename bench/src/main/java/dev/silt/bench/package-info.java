/** The command line of the benchmarks. docs/performance.md gives their methods. */
@NullMarked
package dev.silt.bench;

import org.jspecify.annotations.NullMarked;

/** A long run of ingest and checked queries, which fails if a resource keeps growing. */
@NullMarked
package dev.silt.bench.soak;

import org.jspecify.annotations.NullMarked;

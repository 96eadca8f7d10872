/** Queries over TPC-H data with changes pending. */
@NullMarked
package dev.silt.bench.tpch;

import org.jspecify.annotations.NullMarked;

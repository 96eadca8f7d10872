/** Decides which fetched records go into the next commit, where the order of each partition is not enough. */
@NullMarked
package dev.silt.ingest.order;

import org.jspecify.annotations.NullMarked;

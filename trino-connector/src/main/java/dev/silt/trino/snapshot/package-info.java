/** One lease per shard for each query, failover, and the checks that the shards add up to whole tables. */
@NullMarked
package dev.silt.trino.snapshot;

import org.jspecify.annotations.NullMarked;

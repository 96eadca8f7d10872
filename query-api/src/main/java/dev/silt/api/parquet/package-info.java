/** Reads Parquet with Hardwood, one row group at a time. */
@NullMarked
package dev.silt.api.parquet;

import org.jspecify.annotations.NullMarked;

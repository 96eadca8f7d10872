/** Applies decoded records inside a commit, with their dead letters and all else that must be atomic with them. */
@NullMarked
package dev.silt.ingest.apply;

import org.jspecify.annotations.NullMarked;

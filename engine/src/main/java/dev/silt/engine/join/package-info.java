/** Joins: tables over the build side, the probing of them, and the filters that they lend to scans. */
@NullMarked
package dev.silt.engine.join;

import org.jspecify.annotations.NullMarked;

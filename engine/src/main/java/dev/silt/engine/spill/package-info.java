/** Runs joins, aggregations, sorts and windows on more rows than fit, by splitting their input on disk. */
@NullMarked
package dev.silt.engine.spill;

import org.jspecify.annotations.NullMarked;

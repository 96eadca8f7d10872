/** Positional Delta Trees: persistent, counted B+ trees of inserts, deletes and modifies, addressed by position. */
@NullMarked
package dev.silt.engine.pdt;

import org.jspecify.annotations.NullMarked;

/** Reads tables a vector at a time, with their pending changes merged in. */
@NullMarked
package dev.silt.engine.scan;

import org.jspecify.annotations.NullMarked;

/** Writes new row groups: from old ones with their changes merged in, or from a bulk load. */
@NullMarked
package dev.silt.engine.rewrite;

import org.jspecify.annotations.NullMarked;

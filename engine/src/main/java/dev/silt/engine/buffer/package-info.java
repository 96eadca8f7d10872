/** The cache of encoded blocks, within a byte budget. */
@NullMarked
package dev.silt.engine.buffer;

import org.jspecify.annotations.NullMarked;

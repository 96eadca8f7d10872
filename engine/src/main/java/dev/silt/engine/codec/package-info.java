/** Compressed blocks of one column, and their statistics. {@link dev.silt.engine.codec.Block} gives the format. */
@NullMarked
package dev.silt.engine.codec;

import org.jspecify.annotations.NullMarked;

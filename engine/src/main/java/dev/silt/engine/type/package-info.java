/** SQL types and the four layouts that hold their values. */
@NullMarked
package dev.silt.engine.type;

import org.jspecify.annotations.NullMarked;

/** Inner loops on the Vector API, each with a scalar twin. */
@NullMarked
package dev.silt.engine.simd;

import org.jspecify.annotations.NullMarked;

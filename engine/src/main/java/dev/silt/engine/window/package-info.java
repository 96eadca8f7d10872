/** Window functions over sorted partitions. */
@NullMarked
package dev.silt.engine.window;

import org.jspecify.annotations.NullMarked;

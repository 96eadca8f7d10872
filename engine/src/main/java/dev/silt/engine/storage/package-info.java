/** Immutable row groups, and the files that hold them. */
@NullMarked
package dev.silt.engine.storage;

import org.jspecify.annotations.NullMarked;

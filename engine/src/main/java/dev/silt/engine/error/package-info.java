/** Failures that users see, each with a stable code. */
@NullMarked
package dev.silt.engine.error;

import org.jspecify.annotations.NullMarked;

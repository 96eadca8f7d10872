/** Typed scalar expressions, and the forms of them that evaluate, filter and prune. */
@NullMarked
package dev.silt.engine.expression;

import org.jspecify.annotations.NullMarked;

/** Physical plans: immutable trees that name tables and columns, hold no snapshot, and so can be cached. */
@NullMarked
package dev.silt.engine.plan;

import org.jspecify.annotations.NullMarked;

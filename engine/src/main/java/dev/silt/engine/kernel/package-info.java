/** The loops behind scalar expressions, which see vectors and know nothing of expression trees. */
@NullMarked
package dev.silt.engine.kernel;

import org.jspecify.annotations.NullMarked;

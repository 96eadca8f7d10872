/** What all operators share: the push contract, workers, cancellation, memory accounts and off switches. */
@NullMarked
package dev.silt.engine.pipeline;

import org.jspecify.annotations.NullMarked;

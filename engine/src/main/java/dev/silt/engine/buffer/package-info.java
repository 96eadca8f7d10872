/** The cache of encoded blocks, and the scheduler that lets large scans share what is read into it. */
@NullMarked
package dev.silt.engine.buffer;

import org.jspecify.annotations.NullMarked;

/** Files: the one way to the disk, and the framing that every file shares. */
@NullMarked
package dev.silt.engine.io;

import org.jspecify.annotations.NullMarked;

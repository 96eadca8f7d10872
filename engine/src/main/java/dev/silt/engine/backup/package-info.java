/** Backups: one archive of a snapshot, and the way from it back to a data folder. */
@NullMarked
package dev.silt.engine.backup;

import org.jspecify.annotations.NullMarked;

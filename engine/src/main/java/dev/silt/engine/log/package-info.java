/** The write-ahead log: checksummed records, synced in groups. */
@NullMarked
package dev.silt.engine.log;

import org.jspecify.annotations.NullMarked;

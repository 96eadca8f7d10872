/** The layers of changes to one row group, flattened into arrays that a scan applies by position. */
@NullMarked
package dev.silt.engine.merge;

import org.jspecify.annotations.NullMarked;

/** Decides which row groups to rewrite and when to cut the log, and does so in the background. */
@NullMarked
package dev.silt.checkpointer;

import org.jspecify.annotations.NullMarked;

/** SQL for callers: an engine, and sessions that run scripts. */
@NullMarked
package dev.silt.sql;

import org.jspecify.annotations.NullMarked;

/** Syntax trees to algebra: resolves names, and takes every type from the engine. */
@NullMarked
package dev.silt.sql.bind;

import org.jspecify.annotations.NullMarked;

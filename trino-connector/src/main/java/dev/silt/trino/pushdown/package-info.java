/** Decides which work Silt does exactly as Trino would. */
@NullMarked
package dev.silt.trino.pushdown;

import org.jspecify.annotations.NullMarked;

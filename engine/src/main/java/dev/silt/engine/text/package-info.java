/** Parses values from UTF-8 bytes and formats them back. */
@NullMarked
package dev.silt.engine.text;

import org.jspecify.annotations.NullMarked;

/** Reads values as people write them, and works out a column's type and spelling from its values. */
@NullMarked
package dev.silt.api.spelling;

import org.jspecify.annotations.NullMarked;

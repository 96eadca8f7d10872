/** Reads CSV as people save it: finds its dialect, cuts it into chunks, and parses those in parallel. */
@NullMarked
package dev.silt.api.csv;

import org.jspecify.annotations.NullMarked;

/** All tables and properties at one moment, the commits that lead from one moment to the next, and their formats. */
@NullMarked
package dev.silt.engine.catalog;

import org.jspecify.annotations.NullMarked;

/** Algebra to plans: rule passes, estimates, join order and aggregation strategies. */
@NullMarked
package dev.silt.sql.optimize;

import org.jspecify.annotations.NullMarked;

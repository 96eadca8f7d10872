/** Notices background threads that die. */
@NullMarked
package dev.silt.engine.health;

import org.jspecify.annotations.NullMarked;

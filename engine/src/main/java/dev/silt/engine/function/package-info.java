/** The catalog that types every function, operator and cast, and the library behind it. */
@NullMarked
package dev.silt.engine.function;

import org.jspecify.annotations.NullMarked;

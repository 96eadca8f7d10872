/** The catalog's properties, the session's properties and the error codes. */
@NullMarked
package dev.silt.trino.config;

import org.jspecify.annotations.NullMarked;

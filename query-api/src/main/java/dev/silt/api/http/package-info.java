/** The HTTP server: its routes, guards and errors. */
@NullMarked
package dev.silt.api.http;

import org.jspecify.annotations.NullMarked;

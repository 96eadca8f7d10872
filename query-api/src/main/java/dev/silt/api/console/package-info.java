/** The files of the web console, which is a client of the HTTP API like any other. */
@NullMarked
package dev.silt.api.console;

import org.jspecify.annotations.NullMarked;

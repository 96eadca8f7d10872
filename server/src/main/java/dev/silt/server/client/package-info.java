/** Talks to a running server over HTTP, for the commands and the demo. */
@NullMarked
package dev.silt.server.client;

import org.jspecify.annotations.NullMarked;
